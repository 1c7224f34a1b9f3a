import { crc32 } from "node:zlib";
import { KabukiError } from "../common/errors.js";
import { checkProgram, corrupt } from "./check.js";
import { operandsOf, opNumbered } from "./opcodes.js";
import {
  type Device,
  HOLD,
  IMAGE_MAGIC,
  IMAGE_VERSION,
  type Instruction,
  layoutOf,
  type Program,
} from "./program.js";

class ImageReader {
  #rest: Buffer;

  constructor(bytes: Buffer) {
    this.#rest = bytes;
  }

  get done(): boolean {
    return this.#rest.length === 0;
  }

  take(count: number): Buffer {
    if (count > this.#rest.length) throw corrupt("it ends early");
    const taken = this.#rest.subarray(0, count);
    this.#rest = this.#rest.subarray(count);
    return taken;
  }

  number(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 35; scale *= 128) {
      const byte = this.take(1).readUInt8();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw corrupt("a number is too long");
  }

  float(): number {
    return this.take(4).readFloatLE();
  }

  repeat<Item>(count: number, read: () => Item): Item[] {
    if (count > this.#rest.length) throw corrupt("it ends early");
    return Array.from({ length: count }, read);
  }

  list(): number[] {
    return this.repeat(this.number(), () => this.number());
  }
}

function readInstruction(input: ImageReader): Instruction {
  const code = input.number();
  const op = opNumbered(code);
  if (!op) throw corrupt(`unknown opcode ${code}`);
  return { op, operands: operandsOf(op).map(() => input.number()) };
}

function readDevices(input: ImageReader): Device[] {
  const drivers = input.repeat(input.number(), () => input.take(input.number()).toString("latin1"));
  return input.repeat(input.number(), () => {
    const driver = drivers[input.number()] ?? "";
    const parent = input.number();
    return {
      driver,
      parent: parent === 0 ? null : parent - 1,
      inputs: input.number(),
      args: input.list().map((folded) => (folded % 2 ? -(folded + 1) / 2 : folded / 2)),
      blob: new Uint8Array(input.take(input.number())),
      taps: input.list(),
      ports: input.list().map((level) => (level === 0 ? HOLD : level - 1)),
    };
  });
}

export function isImage(bytes: Uint8Array): boolean {
  return bytes[0] === (IMAGE_MAGIC & 255) && bytes[1] === IMAGE_MAGIC >> 8;
}

/** Throws `bytecode.corrupt` or `bytecode.version`. */
export function decodeProgram(bytes: Uint8Array): Program {
  const image = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (image.length < 7 || !isImage(image)) throw corrupt("it does not start as an image does");
  if (crc32(image.subarray(0, -4)) !== image.readUInt32LE(image.length - 4)) throw corrupt("wrong checksum");
  if (image[2] !== IMAGE_VERSION) {
    throw new KabukiError(
      "bytecode.version",
      `The bytecode has format version ${image[2]}, and this release reads ${IMAGE_VERSION}. Upgrade kabuki-bridge.`,
    );
  }
  const input = new ImageReader(image.subarray(3, -4));
  const [milliHertz, startStopped, watchdogMs] = [input.number(), input.number() !== 0, input.number()];
  const [constants, params, inputs] = [input.number(), input.number(), input.number()];
  const [instructions, ports] = [input.number(), input.number()];
  const program: Program = {
    milliHertz,
    startStopped,
    watchdogMs,
    constants: input.repeat(constants, () => input.float()),
    params: input.repeat(params, () => ({
      default: input.float(),
      min: input.float(),
      max: input.float(),
      failsafe: input.float(),
      timeoutMs: input.number(),
      trigger: input.number() !== 0,
    })),
    code: input.repeat(instructions, () => readInstruction(input)),
    inits: input.repeat(input.number(), () => ({ slot: input.number(), value: input.float() })),
    devices: readDevices(input),
  };
  const layout = layoutOf(program);
  if (!input.done || layout.firstResult - layout.firstInput !== inputs || layout.ports !== ports) {
    throw corrupt("its counts do not add up");
  }
  checkProgram(program);
  return program;
}
