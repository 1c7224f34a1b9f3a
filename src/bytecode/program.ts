import type { OpName } from "./opcodes.js";

export const IMAGE_MAGIC = 0x424b;
export const IMAGE_VERSION = 1;
/** So that a slot's byte offset fits the 16 bits of an operand on the board. */
export const MOST_SLOTS = 16383;
export const MOST_PORTS = 1023;
/** In place of a port's level: leave the output as it is. It is the largest integer a Pyboard holds unboxed. */
export const HOLD = 0x3fffffff;
export const SLOWEST_MILLIHERTZ = 1_000;
export const FASTEST_MILLIHERTZ = 10_000_000;
export const LONGEST_WATCHDOG_MS = 32_767;
/** A quarter of the wrap of the board's millisecond clock, so that a deadline is never misread. */
export const LONGEST_TIMEOUT_MS = 2 ** 28;

/** Instruction n writes result slot n. An operand that names its own or a later slot reads the previous tick. */
export interface Instruction {
  op: OpName;
  operands: number[];
}

export interface ParamSlot {
  default: number;
  /** Infinite where there is no bound. */
  min: number;
  max: number;
  failsafe: number;
  /** 0 for never. */
  timeoutMs: number;
  /** Goes back to 0 after each tick. */
  trigger: boolean;
}

/** One use of a firmware driver. A flash leaves a device open if its driver, parent, args and blob are unchanged. */
export interface Device {
  /** `pwm` is the firmware module `kabuki_pwm`. */
  driver: string;
  /** An earlier device that this one is part of: a channel's timer, a chip's bus. */
  parent: number | null;
  /** Integers, within ±2^29. */
  args: number[];
  blob: Uint8Array;
  /** How many input slots it fills. Devices take theirs in order. */
  inputs: number;
  /** Slots that it reads. */
  taps: number[];
  /** The failsafe level of each of its ports, or HOLD. Devices take theirs in order. */
  ports: number[];
}

/** A graph as an engine runs it. Its slots are the constants, the params, the inputs and the results, in that order. */
export interface Program {
  milliHertz: number;
  startStopped: boolean;
  /** 0 for none. */
  watchdogMs: number;
  constants: number[];
  params: ParamSlot[];
  code: Instruction[];
  /** Input and result slots that do not start at 0. */
  inits: { slot: number; value: number }[];
  devices: Device[];
}

export interface Layout {
  firstParam: number;
  firstInput: number;
  firstResult: number;
  slots: number;
  ports: number;
}

export function layoutOf({ constants, params, code, devices }: Program): Layout {
  const firstInput = constants.length + params.length;
  const firstResult = firstInput + devices.reduce((sum, device) => sum + device.inputs, 0);
  return {
    firstParam: constants.length,
    firstInput,
    firstResult,
    slots: firstResult + code.length,
    ports: devices.reduce((sum, device) => sum + device.ports.length, 0),
  };
}
