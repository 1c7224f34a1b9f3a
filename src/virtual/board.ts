import { KabukiError } from "../common/errors.js";
import type { Connector, Transport, TransportListener } from "../link/transport.js";
import { type Model, modelNamed } from "../models/index.js";
import { type FromWorker, nowUs, type ResetCause, type Shared, Time, Word } from "./between-threads.js";
import { REGISTER_BYTES } from "./chip/registers.js";
import { Rtc } from "./chip/rtc.js";
import { Cpu } from "./cpu.js";
import { identityOf } from "./identity.js";
import { observe, type PinState } from "./observe.js";
import { readSettings } from "./settings.js";
import { PowerCut, Storage } from "./storage/storage.js";
import { type I2cDevice, type UartPeer, World } from "./world.js";

export interface VirtualBoardOptions {
  name?: string;
  model?: string;
  /** Twelve hex digits. By default it follows from the name. */
  serial?: string;
  /** What `ticks_ms` reads at power-on. At 2^30 − 2000, it and `ticks_us` both wrap after two seconds. */
  clockStartMs?: number;
  /** Files on /flash at first power-on, by path. */
  files?: Record<string, string | Uint8Array>;
  /** Fits an SD card that holds these files. */
  sdCard?: Record<string, string | Uint8Array>;
}

const sharedBytes = (count: number): SharedArrayBuffer => new SharedArrayBuffer(count);

/** A Pyboard in a worker thread, and the world around it. It is powered and plugged in from the start. */
export class VirtualBoard {
  readonly name: string;
  readonly model: Model;
  readonly serial: string;
  readonly connector: Connector;
  readonly storage: Storage;
  /** Why each hard reset since the first power-on happened. */
  readonly resets: ResetCause[] = [];
  readonly #uniqueId: number[];
  readonly #clockStartMs: number;
  readonly #world = new World();
  readonly #times = new Float64Array(sharedBytes(64));
  readonly #rtc = new Rtc(this.#times);
  #shared!: Shared;
  #cpu!: Cpu;
  #ending: Promise<unknown> = Promise.resolve();
  #watchdog: NodeJS.Timeout | undefined;
  #listener: TransportListener | undefined;
  #session = 0;
  #plugged = true;
  #reading = true;
  #dead: KabukiError | undefined;

  constructor(options: VirtualBoardOptions = {}) {
    this.name = options.name ?? "virtual-1";
    this.model = modelNamed(options.model);
    ({ serial: this.serial, uniqueId: this.#uniqueId } = identityOf(this.name, options.serial));
    this.#clockStartMs = options.clockStartMs ?? 0;
    if (!(this.#clockStartMs >= 0 && this.#clockStartMs < 2 ** 40)) {
      throw new KabukiError("virtual.bad_value", "clockStartMs must be a number from 0 to 2^40.");
    }
    this.storage = new Storage(this.model, options.files, options.sdCard);
    this.connector = { port: this.name, serial: this.serial, open: (listener) => this.#open(listener) };
    this.#rtc.clear();
    this.#start("power");
  }

  #start(resetCause: ResetCause): void {
    this.#times[Time.watchdogAt] = 0;
    this.#shared = {
      registers: new Uint32Array(sharedBytes(REGISTER_BYTES)),
      words: new Int32Array(sharedBytes(32)),
      times: this.#times,
    };
    this.#shared.words[Word.usbStalled] = Number(!this.#reading);
    const setup = {
      model: this.model,
      uniqueId: this.#uniqueId,
      clockStartMs: this.#clockStartMs,
      resetCause,
    };
    this.#cpu = new Cpu(
      { ...setup, world: this.#world.lasting(), shared: this.#shared },
      {
        message: (message) => this.#take(message),
        crashed: (cause) => {
          const message = `The virtual board ${this.name} crashed: ${cause.message}`;
          this.#dead = new KabukiError("link.port_failed", message, { cause });
          this.#halt(message);
        },
      },
    );
  }

  #halt(reason: string): void {
    clearTimeout(this.#watchdog);
    this.#ending = Promise.all([this.#ending, this.#cpu.end()]).then(() => {});
    this.#disconnect(reason);
  }

  #reset(cause: ResetCause): void {
    this.#halt("the board was reset");
    this.resets.push(cause);
    this.storage.losePower();
    if (cause === "power") this.#rtc.clear();
    this.#start(cause);
  }

  #take(message: FromWorker): void {
    if (message.kind === "usb") {
      Atomics.sub(this.#shared.words, Word.usbUnread, message.bytes.length);
      // Only a board that has filled the computer's buffer is waiting to hear of room.
      if (Atomics.load(this.#shared.words, Word.usbUnread) > 4096) this.#cpu.wake();
      if (message.session === this.#session) this.#listener?.data(message.bytes);
    } else if (message.kind === "uart") this.#world.uart(message.bus).hear(message.characters);
    else if (message.kind === "i2c") this.#world.i2c(message.bus, message.address)?.hear(message.bytes);
    else if (message.kind === "reset") this.#reset(message.cause);
    else if (message.kind === "watchdog") this.#checkWatchdog();
    else if (message.kind === "file") {
      try {
        this.#cpu.answer(this.storage.answer(message.request));
      } catch (error) {
        if (!(error instanceof PowerCut)) throw error;
        this.#reset("power");
      }
    }
  }

  #checkWatchdog(): void {
    clearTimeout(this.#watchdog);
    const leftMs = ((this.#times[Time.watchdogAt] ?? 0) - nowUs()) / 1000;
    if (leftMs <= 0) this.#reset("watchdog");
    else this.#watchdog = setTimeout(() => this.#checkWatchdog(), leftMs + 1);
  }

  async #open(listener: TransportListener): Promise<Transport> {
    await this.#running();
    if (this.#dead?.code === "link.port_failed") throw this.#dead;
    if (this.#dead || !this.#plugged) {
      throw new KabukiError("link.port_missing", `${this.name} is unplugged. Plug it in with virtual.plug.`);
    }
    if (this.#listener) {
      throw new KabukiError(
        "link.port_busy",
        `${this.name} is open in another program. Close it there first.`,
      );
    }
    this.#listener = listener;
    const session = ++this.#session;
    this.#cpu.send({ kind: "port", open: true, session });
    return {
      write: (bytes) => {
        // A copy, since posting a view would clone all of the buffer behind it.
        if (session === this.#session) this.#cpu.send({ kind: "usb", bytes: Uint8Array.from(bytes) });
      },
      close: async () => {
        if (session === this.#session) this.#disconnect();
      },
    };
  }

  #disconnect(reason?: string): void {
    const listener = this.#listener;
    if (!listener) return;
    this.#listener = undefined;
    this.#cpu.send({ kind: "port", open: false, session: ++this.#session });
    if (reason) queueMicrotask(() => listener.closed(reason));
  }

  async #running(): Promise<void> {
    for (let cpu: Cpu | undefined; cpu !== this.#cpu; await cpu.started) cpu = this.#cpu;
  }

  /** Changes the world, as docs/virtual-board.md lists. If any value is refused, nothing changes. */
  async set(values: Record<string, unknown>): Promise<void> {
    if (this.#dead) throw this.#dead;
    const { changes, devices, rtcMs, reading } = readSettings(values, this.model);
    if (rtcMs !== undefined) this.#rtc.set(rtcMs);
    if (reading !== undefined) {
      this.#reading = reading;
      Atomics.store(this.#shared.words, Word.usbStalled, Number(!reading));
    }
    await this.#cpu.change(this.#world.apply(changes, devices));
  }

  /** What each pin and LED does, by board name. It answers even while Python is stuck. */
  async get(): Promise<Record<string, PinState>> {
    await this.#running();
    if (this.#dead) throw this.#dead;
    return observe(this.model, this.#shared.registers, (cpu) => this.#world.heldLevel(cpu));
  }

  /** What the board has sent on a UART. */
  uart(bus: number): UartPeer {
    return this.#world.uart(bus);
  }

  /** A device that `set` has put on an I2C bus. */
  i2c(bus: number, address: number): I2cDevice | undefined {
    return this.#world.i2c(bus, address);
  }

  /** What the RTC reads, taken as UTC. */
  get rtc(): Date {
    return this.#rtc.date;
  }

  /** In `pyb.stop()` or `pyb.standby()`. */
  get asleep(): boolean {
    return Atomics.load(this.#shared.words, Word.asleep) === 1;
  }

  get closed(): boolean {
    return this.#dead?.code === "virtual.closed";
  }

  /** Cuts the link and leaves the power on. */
  unplug(): void {
    this.#plugged = false;
    this.#disconnect("the cable was unplugged");
  }

  plug(): void {
    if (!this.#plugged) this.#cpu.send({ kind: "plugged" });
    this.#plugged = true;
  }

  /** Resolves once the board has started again. */
  async powerCycle(): Promise<void> {
    if (this.closed) throw this.#dead;
    this.#dead = undefined;
    this.#reset("power");
    await this.#running();
  }

  async close(): Promise<void> {
    this.#dead = new KabukiError("virtual.closed", `The virtual board ${this.name} has been closed.`);
    this.#halt("the board was switched off");
    await this.#ending;
  }
}
