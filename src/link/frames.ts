import { crc32 } from "node:zlib";
import { COMMAND_END, COMMAND_START, FRAME_HEADER, FRAME_MAGIC, LONGEST_FRAME } from "./protocol.js";

export interface Frame {
  kind: number;
  /** The command that it answers, the stream that it belongs to, or a count. */
  number: number;
  payload: Buffer;
}

export function encodeCommand(kind: number, sequence: number, payload: Uint8Array): Uint8Array {
  const plain = Buffer.alloc(payload.length + 7);
  plain.set(payload);
  plain.writeUInt8(kind, payload.length);
  plain.writeUInt16LE(sequence, payload.length + 1);
  plain.writeUInt32LE(crc32(plain.subarray(0, -4)), payload.length + 3);

  const encoded = [COMMAND_START];
  let [bits, count] = [0, 0];
  for (const byte of plain) {
    bits = ((bits & 63) << 8) | byte;
    for (count += 8; count >= 6; count -= 6) encoded.push(128 | ((bits >> (count - 6)) & 63));
  }
  if (count > 0) encoded.push(128 | ((bits << (6 - count)) & 63));
  encoded.push(COMMAND_END);
  return Uint8Array.from(encoded);
}

const FIRST_BYTE = FRAME_MAGIC & 255;
const LONGEST_LINE = 1000;

/** The length of the whole frame that starts here, 0 if none does, or undefined if it is too early to tell. */
function measure(bytes: Buffer): number | undefined {
  if (bytes.length < FRAME_HEADER) return bytes.length < 2 || bytes[1] === FRAME_MAGIC >> 8 ? undefined : 0;
  const size = bytes.readUInt16LE(2);
  const plausible =
    bytes.readUInt16LE(0) === FRAME_MAGIC &&
    size <= LONGEST_FRAME &&
    bytes[4] === (~(size + (size >> 8)) & 255);
  if (!plausible) return 0;
  const end = FRAME_HEADER + size;
  if (bytes.length < end + 4) return undefined;
  return crc32(bytes.subarray(0, end)) === bytes.readUInt32LE(end) ? end + 4 : 0;
}

/** Splits what a board sends into frames and printed lines, and finds its way back after damage. */
export class FrameDecoder {
  readonly #onFrame: (frame: Frame) => void;
  readonly #onLine: (line: string) => void;
  #pending: Buffer = Buffer.alloc(0);
  #line: number[] = [];

  constructor(onFrame: (frame: Frame) => void, onLine: (line: string) => void) {
    this.#onFrame = onFrame;
    this.#onLine = onLine;
  }

  get midFrame(): boolean {
    return this.#pending.length >= FRAME_HEADER;
  }

  feed(bytes: Uint8Array): void {
    this.#pending = Buffer.concat([this.#pending, bytes]);
    while (this.#pending.length > 0) {
      const start = this.#pending.indexOf(FIRST_BYTE);
      if (start !== 0) {
        this.#takeText(start < 0 ? this.#pending.length : start);
        continue;
      }
      const length = measure(this.#pending);
      if (length === undefined) return;
      if (length === 0) this.#takeText(1);
      else this.#takeFrame(length);
    }
  }

  /** Gives up on a frame that lost its end, if a whole one has arrived behind it. */
  unstick(): void {
    const pending = this.#pending;
    for (let at = pending.indexOf(FIRST_BYTE, 1); at > 0; at = pending.indexOf(FIRST_BYTE, at + 1)) {
      if (measure(pending.subarray(at))) {
        this.#pending = Buffer.alloc(0);
        this.feed(pending.subarray(at));
        return;
      }
    }
  }

  #take(count: number): Buffer {
    const taken = this.#pending.subarray(0, count);
    this.#pending = this.#pending.subarray(count);
    return taken;
  }

  #takeFrame(length: number): void {
    const bytes = this.#take(length);
    if (this.#line.some(isDebris)) this.#line = [];
    this.#onFrame({
      kind: bytes.readUInt8(5),
      number: bytes.readUInt16LE(6),
      payload: bytes.subarray(FRAME_HEADER, -4),
    });
  }

  #takeText(count: number): void {
    for (const byte of this.#take(count)) {
      if (byte !== 10 && byte !== 13) this.#line.push(byte);
      if (byte !== 10 && this.#line.length < LONGEST_LINE) continue;
      const line = this.#line;
      this.#line = [];
      if (line.length > 0 && !line.some(isDebris)) this.#onLine(Buffer.from(line).toString());
    }
  }
}

/** What remains of a damaged frame is no text, and nearly always holds one of these. */
function isDebris(byte: number): boolean {
  return byte === 0 || byte >= FIRST_BYTE;
}
