import { clamp, type Param } from "../format.js";
import { restOf } from "./letting-go.js";

export type Axis = Param & { min: number; max: number };

const ACROSS = /^x$|turn|steer|yaw|rotat|^pan$|strafe/i;
const UP = /^y$|throttle|forward|drive|speed|^tilt$/i;

export const canBeAxis = (param: Param): param is Axis =>
  param.type === "number" && param.min !== undefined && param.max !== undefined && param.min < param.max;

/** A param with a timeout is made for driving, so those go first. Any other needs a name that says so. */
export function guessAxes(axes: readonly Axis[]): { x?: string; y?: string } {
  const timed = axes.filter(({ timeoutMs }) => timeoutMs !== undefined);
  const names = (timed.length > 0 ? timed : axes).map(({ name }) => name);
  const x = names.find((name) => ACROSS.test(name));
  const y = names.find((name) => name !== x && UP.test(name));
  const spare = timed.map(({ name }) => name).filter((name) => name !== x && name !== y);
  return { y: y ?? spare.shift(), x: x ?? spare.shift() };
}

/** The middle of the pad is the param's resting value, and its edges are the param's bounds. */
export function valueAt(axis: Axis, position: number): number {
  const rest = Number(restOf(axis));
  const value = rest + Math.abs(position) * ((position < 0 ? axis.min : axis.max) - rest);
  return clamp(Number(value.toPrecision(4)), axis.min, axis.max);
}
