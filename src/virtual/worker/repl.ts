import type { Interpreter } from "./interpreter.js";

const Control = { A: 1, B: 2, C: 3, D: 4, E: 5 } as const;
const PASTE_WINDOW = 128;
const RAW_BANNER = "raw REPL; CTRL-B to exit\r\n>";

/**
 * The interpreter's own REPL, with what its WebAssembly build lacks: raw-paste, a Pyboard's banner, and a
 * mode that outlasts a soft reset.
 */
export class Repl {
  raw = false;
  #python!: Interpreter;
  #line: number[] = [];

  constructor(private readonly machine: string) {}

  /** Returns when a soft reset is due. */
  run(python: Interpreter): void {
    this.#python = python;
    this.#line = [];
    const banner = python.quietly(() => python.startRepl());
    if (this.raw) {
      python.quietly(() => python.type(Control.A));
      python.say(RAW_BANNER);
    } else this.#show(banner.replace(/^\r\n/, ""));
    for (;;) {
      const byte = python.readByte();
      if (this.raw ? this.#takeRaw(byte) : this.#takeFriendly(byte)) return;
    }
  }

  #show(text: string): void {
    this.#python.say(text.replace("JS with Emscripten", this.machine));
  }

  /** Whether a control key changes the mode depends on the line, so the REPL's answer tells. */
  #switchMode(byte: number): void {
    const answer = this.#python.quietly(() => this.#python.type(byte));
    this.raw = answer.endsWith(RAW_BANNER);
    this.#line = [];
    this.#show(answer);
  }

  #takeFriendly(byte: number): boolean {
    if (byte !== Control.A && byte !== Control.B) return this.#python.enter(byte);
    this.#switchMode(byte);
    return false;
  }

  #takeRaw(byte: number): boolean {
    if (byte === Control.A && this.#line.length === 2 && this.#line[0] === Control.E) return this.#paste();
    if (byte === Control.A || byte === Control.B) this.#switchMode(byte);
    else if (byte === Control.C) this.#line = [];
    else if (byte !== Control.D) this.#line.push(byte);
    else if (this.#line.length > 0) return this.#execute(this.#line.splice(0), "OK");
    else {
      this.#python.say("OK\r\n");
      return true;
    }
    return false;
  }

  #execute(source: number[], acknowledgement: string): boolean {
    const python = this.#python;
    python.say(acknowledgement);
    // Neither an empty paste nor a control byte may reach the REPL, which would act on it.
    for (const byte of source.length > 0 ? source : [10]) python.type(byte > Control.D ? byte : 0x7f);
    return python.enter(Control.D, "OK".length);
  }

  #paste(): boolean {
    const python = this.#python;
    if (this.#line.splice(0)[1] !== "A".charCodeAt(0)) {
      python.say("R\x00>");
      return false;
    }
    python.say(`R\x01${String.fromCharCode(PASTE_WINDOW)}\x00\x01`);
    const source: number[] = [];
    for (let byte = python.readByte(); byte !== Control.C; byte = python.readByte()) {
      if (byte === Control.D) return this.#execute(source, "\x04");
      if (source.push(byte) % PASTE_WINDOW === 0) python.say("\x01");
    }
    python.say("\x04\x04KeyboardInterrupt: \r\n\x04>");
    return false;
  }
}
