import type { ArithmeticOp, OpName, ParamSlot } from "../bytecode/index.js";
import { fold } from "./fold.js";
import {
  COMMUTATIVE,
  type Constant,
  constantKey,
  type DevicePlan,
  type Input,
  isConstant,
  type Param,
  type Port,
  type Result,
  type Run,
  type State,
  type Value,
} from "./values.js";

export type Operand = Value | number;

export interface DeviceSettings {
  driver: string;
  parent?: DevicePlan | null;
  args?: number[];
  blob?: Uint8Array;
}

/** The entry that PICK and KEY take for a constant index. */
function entryAt(index: number, most: number): number {
  return index > 0 ? Math.min(Math.trunc(index), most) : 0;
}

/** Makes values. Constants are folded, equal values are made once, and one that nothing needs costs nothing. */
export class Builder {
  readonly params: Param[] = [];
  readonly devices: DevicePlan[] = [];
  /** The instructions that drive ports. */
  readonly drives: Result[] = [];
  readonly #made = new Map<string, Value | Run>();
  #ids = 0;

  constructor(readonly milliHertz: number) {}

  /** Gives what an earlier call with the same key made, or else calls `make`. */
  once<Made extends Value | Run>(key: string, make: () => Made): Made {
    const made = (this.#made.get(key) as Made | undefined) ?? make();
    this.#made.set(key, made);
    return made;
  }

  constant(exact: number): Constant {
    const value = Math.fround(exact);
    return this.once(constantKey(value), () => ({ kind: "constant", id: this.#ids++, value }));
  }

  value(operand: Operand): Value {
    return typeof operand === "number" ? this.constant(operand) : operand;
  }

  /** Ticks a second. */
  rate(): Constant {
    return this.constant(this.milliHertz / 1000);
  }

  op(op: ArithmeticOp, ...operands: Operand[]): Value {
    const values = operands.map((operand) => this.value(operand));
    return this.value(fold(op, values) ?? this.#result(op, values));
  }

  run(operands: readonly Operand[]): Run {
    const values = operands.map((operand) => this.value(operand));
    return this.once(`run ${values.map(({ id }) => id)}`, () => ({ kind: "run", id: this.#ids++, values }));
  }

  /** How many entries are at most the value. */
  seek(value: Value, table: readonly Operand[]): Value {
    const run = this.run(table);
    if (!isConstant(value) || !run.values.every(isConstant)) return this.#result("SEEK", [value, run]);
    return this.constant(run.values.filter((entry) => entry.value <= value.value).length);
  }

  pick(index: Value, table: readonly Operand[]): Value {
    const run = this.run(table);
    if (isConstant(index)) return run.values[entryAt(index.value, table.length - 1)] as Value;
    const first = run.values[0] as Value;
    return run.values.every((entry) => entry === first) ? first : this.#result("PICK", [index, run]);
  }

  /** `part` of the way from the entry at the index to the next. */
  key(index: Value, part: Value, table: readonly Operand[]): Value {
    if (!isConstant(index)) return this.#result("KEY", [this.run([index, part]), this.run(table)]);
    const from = entryAt(index.value, table.length - 2);
    return this.op("LERP", ...table.slice(from, from + 2), part);
  }

  cycle(delta: Value, length: Value, initial: number): Value {
    return this.#result("CYCLE", [delta, length], initial);
  }

  /** Reads as `initial` on tick 0, and then as what its `next` was on the tick before. Set `next` on it. */
  state(initial: number): State {
    return { kind: "state", id: this.#ids++, initial: Math.fround(initial) };
  }

  param(name: string, slot: ParamSlot): Param {
    const param: Param = { kind: "param", id: this.#ids++, name, slot };
    this.params.push(param);
    return param;
  }

  /** Devices open in the order they are added, so a parent comes first. */
  device({ driver, parent = null, args = [], blob = new Uint8Array() }: DeviceSettings): DevicePlan {
    const device: DevicePlan = { driver, parent, args, blob, inputs: [], taps: [], failsafes: [] };
    this.devices.push(device);
    return device;
  }

  /** The device's next input slot, which holds `first` until the device fills it. */
  input(device: DevicePlan, first = 0): Input {
    const input: Input = { kind: "input", id: this.#ids++, device, index: device.inputs.length, first };
    device.inputs.push(input);
    return input;
  }

  /** Gives the device its next tap: a slot that holds the value, or starts the run, once a tick is over. */
  tap(device: DevicePlan, source: Operand | Run): void {
    device.taps.push(typeof source === "number" ? this.constant(source) : source);
  }

  /** The device's next port. `failsafe` is a level, or HOLD. */
  port(device: DevicePlan, failsafe: number): Port {
    return { device, index: device.failsafes.push(failsafe) - 1 };
  }

  /** Drives the port with value · scale + offset, held from low to high and rounded down. */
  level(
    value: Operand,
    quad: [scale: Operand, offset: Operand, low: Operand, high: Operand],
    port: Port,
  ): void {
    this.#drive("LEVEL", [this.value(value), this.run(quad)], port);
  }

  /** Drives the port with 1 while the value is not 0. */
  flag(value: Operand, port: Port): void {
    this.#drive("FLAG", [this.value(value)], port);
  }

  #drive(op: OpName, operands: (Value | Run)[], port: Port): void {
    this.drives.push({ kind: "result", id: this.#ids++, op, operands, port });
  }

  #result(op: OpName, operands: (Value | Run)[], initial?: number): Result {
    const ids = operands.map(({ id }) => id);
    if (COMMUTATIVE.has(op)) ids.sort();
    return this.once(`${op} ${ids} ${initial}`, () => ({
      kind: "result",
      id: this.#ids++,
      op,
      operands,
      initial,
    }));
  }
}
