import { clamp, type Param, type Value } from "../format.js";

export type Axis = Param & { min: number; max: number };

const ACROSS = /^x$|turn|steer|yaw|rotat|^pan$|strafe/i;
const UP = /^y$|throttle|forward|drive|speed|^tilt$/i;
const PROPELS = /throttle|forward|drive|speed/i;

export const canBeAxis = (param: Param): param is Axis =>
  param.type === "number" && param.min !== undefined && param.max !== undefined && param.min < param.max;

/**
 * Where a param goes when nobody holds it. Without a timeout, a default is only where the graph starts, which may be
 * at a walk. So one that goes both ways, or is named as a speed, rests at zero.
 */
export function restOf({ name, min = 0, max = 0, timeoutMs, ...param }: Param): Value {
  const stillAtZero = max > 0 && (min < 0 || (min === 0 && PROPELS.test(name)));
  return param.failsafe ?? (timeoutMs === undefined && stillAtZero ? 0 : param.default);
}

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
