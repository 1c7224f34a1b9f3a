import { KabukiError } from "../common/errors.js";
import { operandsOf } from "./opcodes.js";
import {
  FASTEST_MILLIHERTZ,
  HOLD,
  type Instruction,
  type Layout,
  LONGEST_TIMEOUT_MS,
  LONGEST_WATCHDOG_MS,
  layoutOf,
  MOST_PORTS,
  MOST_SLOTS,
  type Program,
  SLOWEST_MILLIHERTZ,
} from "./program.js";

export function corrupt(problem: string): KabukiError {
  return new KabukiError("bytecode.corrupt", `The bytecode is corrupt: ${problem}. Compile the graph again.`);
}

function within(value: number | undefined, least: number, most: number): boolean {
  return value !== undefined && Number.isInteger(value) && value >= least && value <= most;
}

function operandsFit({ op, operands }: Instruction, { slots, ports }: Layout): boolean {
  const kinds = operandsOf(op);
  return (
    operands.length === kinds.length &&
    kinds.every((kind, index) => {
      const [least, most] = {
        slot: [0, slots - 1],
        pair: [0, slots - 2],
        quad: [0, slots - 4],
        table: [0, slots - 1],
        count: [1, slots - (operands[index - 1] ?? 0)],
        count2: [2, slots - (operands[index - 1] ?? 0)],
        port: [0, ports - 1],
      }[kind] as [number, number];
      return within(operands[index], least, most);
    })
  );
}

/** The checks that the board makes too: a program that passes stays inside its own slots and ports. */
export function checkProgram(program: Program): void {
  const layout = layoutOf(program);
  if (!within(program.milliHertz, SLOWEST_MILLIHERTZ, FASTEST_MILLIHERTZ)) throw corrupt("rate out of range");
  if (!within(program.watchdogMs, 0, LONGEST_WATCHDOG_MS)) throw corrupt("watchdog out of range");
  if (layout.slots > MOST_SLOTS || layout.ports > MOST_PORTS) throw corrupt("too many slots or ports");
  if (!program.params.every(({ timeoutMs }) => within(timeoutMs, 0, LONGEST_TIMEOUT_MS))) {
    throw corrupt("timeout out of range");
  }
  program.code.forEach((instruction, index) => {
    if (!operandsFit(instruction, layout)) throw corrupt(`operand out of range in instruction ${index}`);
  });
  if (!program.inits.every(({ slot }) => within(slot, layout.firstInput, layout.slots - 1))) {
    throw corrupt("first value for a slot that cannot have one");
  }
  program.devices.forEach((device, index) => {
    const fits =
      /^[a-z0-9_]{1,64}$/.test(device.driver) &&
      (device.parent === null || within(device.parent, 0, index - 1)) &&
      device.args.every((arg) => within(arg, -(2 ** 29), 2 ** 29 - 1)) &&
      device.taps.every((slot) => within(slot, 0, layout.slots - 1)) &&
      device.ports.every((level) => within(level, 0, HOLD));
    if (!fits) throw corrupt(`device ${index} is malformed`);
  });
}
