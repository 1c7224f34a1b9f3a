import { findPin, type Model, type Uart as UartSpec } from "../../models/index.js";
import { BREAK } from "../between-threads.js";
import type { Block, Chip } from "./chip.js";
import { BLOCK_BYTES } from "./registers.js";

const ADDRESSES = [0, 0x11000, 0x4400, 0x4800, 0x4c00, 0x5000, 0x11400, 0x7800, 0x7c00];
/** The STM32F4 and F7 lay the same registers out differently. */
const F4 = { status: 0, data: 1, control: 3, request: 3, sendBreak: 1 };
const F7 = { status: 7, data: 10, control: 0, request: 6, sendBreak: 2 };
const EMPTY = 0x80;
const COMPLETE = 0x40;
const BREAK_PENDING_F7 = 1 << 18;

export interface UartSettings {
  characterUs: number;
  mask: number;
  bufferSize: number;
  rts: boolean;
  cts: boolean;
}

/** A UART and the wires to its peer. Characters take their time in both directions. */
export class Uart implements Block {
  settings: UartSettings | undefined;
  readonly #layout: typeof F4;
  readonly #block: number;
  #clear = true;
  /** On their way in, the first being complete one character after `#receivedAt`. */
  #arriving: number[] = [];
  #receivedAt = 0;
  #buffer: number[] = [];
  /** The data register and a waiting break; then the shift register, which is empty at `#shiftedAt`. */
  #waiting: number[] = [];
  #shifting: number | undefined;
  #shiftedAt = 0;
  #sent: number[] = [];

  constructor(
    private readonly spec: UartSpec,
    private readonly model: Model,
    private readonly chip: Chip,
  ) {
    this.#layout = model.machine.includes("STM32F7") ? F7 : F4;
    this.#block = (ADDRESSES[spec.id] ?? 0) / BLOCK_BYTES;
    chip.blocks.set(this.#block, this);
  }

  configure(settings: UartSettings | undefined): void {
    this.#advance();
    this.settings = settings;
    this.#buffer = [];
    this.#waiting = [];
    this.#shifting = undefined;
    if (!settings) this.#arriving = [];
  }

  /** A pin that has been given another job carries nothing. */
  #connected(name: string): boolean {
    const pin = findPin(this.model, name);
    return !pin || [7, 8].includes(this.chip.pins.pad(pin.cpu).alternate);
  }

  #advance(): void {
    const { settings } = this;
    const { time } = this.chip;
    if (!settings) return;
    const due = Math.min(this.#arriving.length, Math.floor((time - this.#receivedAt) / settings.characterUs));
    if (due > 0) {
      // With no buffer, the data register still holds one character.
      const room = Math.max(1, settings.bufferSize) - this.#buffer.length;
      const heldBack = settings.rts && due > room;
      const characters = this.#arriving.splice(0, heldBack ? room : due).slice(0, room);
      this.#receivedAt = heldBack ? time : this.#receivedAt + due * settings.characterUs;
      if (this.#connected(this.spec.rx)) {
        for (const character of characters)
          this.#buffer.push(character === BREAK ? 0 : character & settings.mask);
      }
    }
    while (this.#shiftedAt <= time) {
      if (this.#shifting !== undefined && this.#connected(this.spec.tx)) this.#sent.push(this.#shifting);
      this.#shifting = this.#clear || !settings.cts ? this.#waiting.shift() : undefined;
      this.#shiftedAt = this.#shifting === undefined ? time : this.#shiftedAt + settings.characterUs;
      if (this.#shifting === undefined) break;
    }
  }

  arrive(characters: number[]): void {
    if (!this.settings) return;
    this.#advance();
    if (this.#arriving.length === 0) this.#receivedAt = this.chip.time;
    this.#arriving = this.#arriving.concat(characters);
  }

  clearToSend(clear: boolean): void {
    this.#advance();
    this.#clear = clear;
  }

  get available(): number {
    this.#advance();
    return this.#buffer.length;
  }

  take(): number {
    this.#advance();
    return this.#buffer.shift() ?? -1;
  }

  send(character: number): void {
    if (!this.settings) return;
    this.#advance();
    // Writing to a full data register loses the character that was there.
    this.#waiting = this.#waiting.filter((waiting) => (waiting === BREAK) !== (character === BREAK));
    this.#waiting.push(character === BREAK ? BREAK : character & this.settings.mask);
    this.#advance();
  }

  /** The flags of the status register that concern sending. */
  get status(): number {
    this.#advance();
    const empty = this.#waiting.every((waiting) => waiting === BREAK) ? EMPTY : 0;
    return empty | (this.#waiting.length === 0 && this.#shifting === undefined ? COMPLETE : 0);
  }

  get nextEvent(): number {
    return this.#shifting === undefined ? Number.POSITIVE_INFINITY : this.#shiftedAt;
  }

  takeSent(): number[] | undefined {
    this.#advance();
    return this.#sent.length > 0 ? this.#sent.splice(0) : undefined;
  }

  read(register: number): number {
    const { status } = this;
    const breaking = this.#waiting.includes(BREAK) || this.#shifting === BREAK;
    if (register === this.#layout.status)
      return status | (breaking && this.#layout === F7 ? BREAK_PENDING_F7 : 0);
    const stored = this.chip.registers[(this.#block * BLOCK_BYTES) / 4 + register] ?? 0;
    return stored | Number(breaking && this.#layout === F4 && register === F4.control);
  }

  write(register: number, value: number): void {
    const { data, request, sendBreak } = this.#layout;
    const breakBit = register === request ? sendBreak : 0;
    if (register === data) this.send(value & 0x1ff);
    else if (value & breakBit) this.send(BREAK);
    this.chip.registers[(this.#block * BLOCK_BYTES) / 4 + register] = value & ~breakBit;
  }
}
