import { checkNumber } from "../checks.js";
import { BooleanNode, NumberNode } from "../node.js";
import { type Output, output } from "../output.js";
import { type Arg, written } from "../term.js";
import { type Failsafe, settings } from "./shared.js";

/** Unsigned or signed, the bits, and big- or little-endian. Python's struct codes, such as `">h"`, work too. */
export type I2cFormat =
  | `${"u" | "i"}8`
  | `${"u" | "i"}${16 | 24 | 32}${"be" | "le"}`
  | `${"" | "<" | ">"}${"b" | "B"}`
  | `${"<" | ">"}${"h" | "H" | "i" | "I"}`;

export interface I2cDeviceOptions {
  /** What to write before anything else, and again after an error: `[register, ...bytes]`, or a pause. */
  init?: readonly (
    | readonly [register: number, ...bytes: (number | readonly number[])[]]
    | { waitMs: number }
  )[];
  /** The width of a register's number, 8 by default. */
  registerBits?: 8 | 16;
}

export interface I2cReadOptions {
  /** Reads a second. By default, every tick. */
  hz?: number;
}

export interface I2cWriteOptions {
  /** The register gets value · scale + offset, rounded, and held from `min` to `max` and within its format. */
  scale?: number;
  offset?: number;
  min?: number;
  max?: number;
  /** What the register itself gets: one for all values, or one for each. Off by default, which writes 0. */
  failsafe?: Failsafe | readonly Failsafe[];
}

export interface I2cDevice {
  /** True while the chip answers. An error is no fault: reads keep their values, and the chip is set up again. */
  readonly valid: BooleanNode;
  read(register: number, format: I2cFormat, options?: I2cReadOptions): NumberNode;
  /** `count` numbers that follow each other, in one transfer. */
  readMany(register: number, format: I2cFormat, count: number, options?: I2cReadOptions): NumberNode[];
  /** Writes the values, in one transfer, whenever one changes. Formats go up to 24 bits. */
  write(register: number, format: I2cFormat, values: Arg | readonly Arg[], options?: I2cWriteOptions): Output;
}

export interface I2cBus {
  /** The chip at a 7-bit address. */
  device(address: number, options?: I2cDeviceOptions): I2cDevice;
}

function deviceOf(device: object): I2cDevice {
  const read = (options: I2cReadOptions | undefined, own: object): NumberNode =>
    new NumberNode(written("i2cRead", [], settings("read", options, ["hz"], { device, ...own })));
  return {
    valid: new BooleanNode(written("i2cValid", [], { device })),
    read: (register, format, options) => read(options, { register, format }),
    readMany(register, format, count, options) {
      const length = checkNumber("readMany's count", count, "caller", { min: 1, max: 32, integer: true });
      return Array.from({ length }, (_, index) => read(options, { register, format, count, index }));
    },
    write(register, format, values, options) {
      const known = ["scale", "offset", "min", "max", "failsafe"];
      return output(
        "i2cWrite",
        [values].flat(),
        settings("write", options, known, { device, register, format }),
      );
    },
  };
}

/**
 * An I2C bus, by number or by name (`"X"`, `"Y"`). It runs at 400 kHz, unless `freq` says 100 kHz.
 * @example const celsius = i2c("Y").device(0x48).read(0, "i16be", { hz: 4 }).div(256);
 */
export function i2c(bus: number | string, options?: { freq?: 100_000 | 400_000 }): I2cBus {
  const given = settings("i2c", options, ["freq"], { bus });
  return {
    device: (address, own) =>
      deviceOf(settings("device", own, ["init", "registerBits"], { ...given, address })),
  };
}
