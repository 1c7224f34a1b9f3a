import { crc32 } from "node:zlib";
import { checkProgram } from "./check.js";
import { OPCODES } from "./opcodes.js";
import { type Device, HOLD, IMAGE_MAGIC, IMAGE_VERSION, layoutOf, type Program } from "./program.js";

class ImageWriter {
  readonly bytes: number[] = [];
  readonly #scratch = Buffer.alloc(4);

  /** Seven bits a byte, lowest first; the top bit says that more follow. */
  numbers(...values: number[]): void {
    for (let value of values) {
      for (; value >= 128; value >>>= 7) this.bytes.push((value & 127) | 128);
      this.bytes.push(value);
    }
  }

  list(values: number[]): void {
    this.numbers(values.length);
    for (const value of values) this.numbers(value);
  }

  floats(...values: number[]): void {
    for (const value of values) {
      this.#scratch.writeFloatLE(value);
      this.bytes.push(...this.#scratch);
    }
  }

  blob(bytes: Uint8Array): void {
    this.numbers(bytes.length);
    for (const byte of bytes) this.bytes.push(byte);
  }
}

function writeDevices(out: ImageWriter, devices: Device[]): void {
  const drivers = [...new Set(devices.map((device) => device.driver))];
  out.numbers(drivers.length);
  for (const driver of drivers) out.blob(Buffer.from(driver));
  out.numbers(devices.length);
  for (const device of devices) {
    out.numbers(drivers.indexOf(device.driver), (device.parent ?? -1) + 1, device.inputs);
    out.list(device.args.map((arg) => (arg < 0 ? -2 * arg - 1 : 2 * arg)));
    out.blob(device.blob);
    out.list(device.taps);
    out.list(device.ports.map((level) => (level === HOLD ? 0 : level + 1)));
  }
}

/** The image that a board runs and stores. docs/formats.md gives its layout. */
export function encodeProgram(program: Program): Uint8Array {
  checkProgram(program);
  const { firstInput, firstResult, ports } = layoutOf(program);
  const out = new ImageWriter();
  out.bytes.push(IMAGE_MAGIC & 255, IMAGE_MAGIC >> 8, IMAGE_VERSION);
  out.numbers(program.milliHertz, Number(program.startStopped), program.watchdogMs);
  out.numbers(program.constants.length, program.params.length, firstResult - firstInput);
  out.numbers(program.code.length, ports);
  for (const constant of program.constants) out.floats(constant);
  for (const param of program.params) {
    out.floats(param.default, param.min, param.max, param.failsafe);
    out.numbers(param.timeoutMs, Number(param.trigger));
  }
  for (const { op, operands } of program.code) out.numbers(OPCODES[op].code, ...operands);
  out.numbers(program.inits.length);
  for (const { slot, value } of program.inits) {
    out.numbers(slot);
    out.floats(value);
  }
  writeDevices(out, program.devices);

  const image = Buffer.alloc(out.bytes.length + 4);
  image.set(out.bytes);
  image.writeUInt32LE(crc32(image.subarray(0, -4)), out.bytes.length);
  return image;
}
