import { ARITHMETIC, isArithmetic } from "./arithmetic.js";
import { HOLD, type Instruction, type Layout, layoutOf, type Program } from "./program.js";

/** Toward zero, held within 0 to `most`, with NaN as 0: the FPU's conversion to an unsigned integer. */
function wholeUpTo(value: number, most: number): number {
  return value > 0 ? Math.min(Math.trunc(value), most) : 0;
}

/** Runs a program on the computer. The engines on the board are held to its results. */
export class ReferenceEngine {
  readonly layout: Layout;
  /** Set params and inputs here before a tick, and read any node after it. */
  readonly slots: Float32Array;
  /** What each port drives: its failsafe level until a tick writes it. */
  readonly levels: Uint32Array;
  readonly #failsafes: number[];
  readonly #steps: (() => void)[];

  constructor(program: Program) {
    this.layout = layoutOf(program);
    this.slots = new Float32Array(this.layout.slots);
    this.slots.set(program.constants);
    this.slots.set(
      program.params.map((param) => param.default),
      this.layout.firstParam,
    );
    for (const { slot, value } of program.inits) this.slots[slot] = value;
    this.#failsafes = program.devices.flatMap((device) => device.ports);
    this.levels = Uint32Array.from(this.#failsafes);
    this.#steps = program.code.map((instruction, index) =>
      this.#stepFor(instruction, this.layout.firstResult + index),
    );
  }

  tick(): void {
    for (const step of this.#steps) step();
  }

  #stepFor({ op, operands: [a = 0, b = 0, c = 0] }: Instruction, result: number): () => void {
    const { slots } = this;
    const at = (slot: number): number => slots[slot] as number;
    const storing =
      (compute: () => number): (() => void) =>
      () => {
        slots[result] = compute();
      };
    if (isArithmetic(op)) {
      const compute: (a: number, b: number, c: number) => number = ARITHMETIC[op];
      return storing(() => compute(at(a), at(b), at(c)));
    }
    switch (op) {
      case "CYCLE":
        return storing(() => {
          let next = ARITHMETIC.ADD(at(result), at(a));
          if (!Number.isFinite(next)) return at(result);
          if (next > at(b)) next = 0;
          else if (next < 0) next = at(b);
          return ARITHMETIC.FINITE(next, at(result));
        });
      case "SEEK":
        return storing(() => {
          let count = 0;
          for (let slot = b; slot < b + c; slot++) if (at(slot) <= at(a)) count++;
          return count;
        });
      case "PICK":
        return storing(() => at(b + wholeUpTo(at(a), c - 1)));
      case "KEY":
        return storing(() => {
          const from = b + wholeUpTo(at(a), c - 2);
          return ARITHMETIC.LERP(at(from), at(from + 1), at(a + 1));
        });
      case "LEVEL":
        return () => {
          const scaled = ARITHMETIC.MULADD(at(a), at(b), at(b + 1));
          const raised = scaled > at(b + 2) ? scaled : at(b + 2);
          this.#drive(c, at(a), wholeUpTo(raised < at(b + 3) ? raised : at(b + 3), 0xffffffff));
        };
      case "FLAG":
        return () => this.#drive(b, at(a), Number(at(a) !== 0));
    }
  }

  #drive(port: number, value: number, level: number): void {
    const failsafe = this.#failsafes[port] as number;
    if (Number.isFinite(value)) this.levels[port] = level;
    else if (failsafe !== HOLD) this.levels[port] = failsafe;
  }
}
