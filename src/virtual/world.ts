import { BREAK, type Change, type Source } from "./between-threads.js";
import { isEndless, pinsOf } from "./chip/signals.js";
import type { DeviceSetting } from "./settings.js";

/** Logs keep their newest entries, so that a board left running does not fill the memory. */
const LONGEST_LOG = 65536;

function append<Entry>(log: Entry[], entries: Entry[]): void {
  for (const entry of entries) log.push(entry);
  if (log.length > 2 * LONGEST_LOG) log.splice(0, log.length - LONGEST_LOG);
}

/** The far end of a UART. */
export class UartPeer {
  /** What the board has sent, oldest first. Empty it to start afresh. */
  readonly characters: number[] = [];
  breaks = 0;

  get text(): string {
    return Buffer.from(this.characters).toString();
  }

  hear(characters: number[]): void {
    const data = characters.filter((character) => character !== BREAK);
    this.breaks += characters.length - data.length;
    append(this.characters, data);
  }
}

/** A file of 256 registers, which the board and the test both read and write. */
export class I2cDevice {
  readonly registers = new Uint8Array(new SharedArrayBuffer(256));
  /** The board's writes, oldest first: each is a register and the bytes from there on. */
  readonly writes: number[][] = [];
  habits = { registerBits: 8, refuses: false };

  hear(bytes: number[]): void {
    append(this.writes, [bytes]);
  }
}

/** What surrounds the board, and so is still there after a reset. */
export class World {
  #sources: Source[] = [];
  #wires: Extract<Change, { kind: "wire" }>[] = [];
  readonly #settings = new Map<string, Change>();
  readonly #peers = new Map<number, UartPeer>();
  readonly #devices = new Map<string, I2cDevice>();

  uart(bus: number): UartPeer {
    const peer = this.#peers.get(bus) ?? new UartPeer();
    this.#peers.set(bus, peer);
    return peer;
  }

  i2c(bus: number, address: number): I2cDevice | undefined {
    return this.#devices.get(`${bus}.${address}`);
  }

  heldLevel(cpu: string): number | undefined {
    const source = this.#sources.find(({ pin }) => pin === cpu);
    return (source?.kind === "level" ? source.level : null) ?? undefined;
  }

  /** Returns all that the chip must be told. */
  apply(changes: Change[], devices: DeviceSetting[]): Change[] {
    const all = [...changes, ...devices.map((setting) => this.#fit(setting))];
    for (const change of all) {
      if (change.kind === "accel") this.#settings.set(`accel${change.axis}`, change);
      else if (change.kind === "cts") this.#settings.set(`cts${change.bus}`, change);
      else if (change.kind === "i2c") this.#settings.set(`i2c${change.bus}.${change.address}`, change);
      else if (change.kind === "wire") {
        const stays = ({ pin, other }: typeof change): boolean =>
          pin !== change.pin && (change.other !== null || other !== change.pin);
        this.#wires = [...this.#wires.filter(stays), ...(change.other ? [change] : [])];
      } else if (change.kind !== "uart") {
        const pins = pinsOf(change);
        this.#sources = this.#sources.filter((source) => !pinsOf(source).some((pin) => pins.includes(pin)));
        if (isEndless(change)) this.#sources.push(change);
      }
    }
    return all;
  }

  #fit({ bus, address, contents, habits }: DeviceSetting): Change {
    const key = `${bus}.${address}`;
    const device = contents ? (this.#devices.get(key) ?? new I2cDevice()) : undefined;
    if (device) this.#devices.set(key, device);
    else this.#devices.delete(key);
    for (const [register, bytes] of contents ?? []) device?.registers.set(bytes, register);
    if (device) device.habits = { ...device.habits, ...habits };
    return {
      kind: "i2c",
      bus,
      address,
      device: device ? { ...device.habits, registers: device.registers } : null,
    };
  }

  lasting(): Change[] {
    return [...this.#wires, ...this.#sources, ...this.#settings.values()];
  }
}
