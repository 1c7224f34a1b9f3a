// Each family as it eases in, for t from 0 to 1, with the constants that Robert Penner's easings made usual.
import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { cos, smallCos } from "../math/sine.js";
import { decay } from "../parts/numbers.js";

/** `twoWay` is true when the curve is one half of an in-out easing, for which two families have other constants. */
export type Family = (t: Arg, twoWay: boolean) => Arg;

function power(exponent: number): Family {
  return (t) =>
    Array<Arg>(exponent)
      .fill(t)
      .reduce((product, factor) => op.mul(product, factor));
}

/** 2^(10t − 10), but 0 at the start. */
function exponential(t: Arg): Term {
  return op.select(t, op.sub(1, decay(op.mul(op.sub(1, t), 10 * Math.LN2))), 0);
}

function back(t: Arg, twoWay: boolean): Term {
  const overshoot = 1.70158 * (twoWay ? 1.525 : 1);
  return op.mul(op.mul(t, t), op.mulAdd(op.sub(t, 1), overshoot, t));
}

function elastic(t: Arg, twoWay: boolean): Term {
  const period = twoWay ? 0.45 : 0.3;
  return op.mul(exponential(t), cos(op.mul(op.sub(1, t), (2 * Math.PI) / period)));
}

/** Four parabolas, measured back from the end in units in which each falls by the square of the distance. */
function bounce(t: Arg): Term {
  const fromEnd = op.mul(op.sub(1, t), 2.75);
  const arc = op.seek(fromEnd, [1, 2, 2.5]);
  const fromPeak = op.sub(fromEnd, op.pick(arc, [0, 1.5, 2.25, 2.625]));
  return op.sub(op.pick(arc, [1, 1 / 4, 1 / 16, 1 / 64]), op.mul(fromPeak, fromPeak));
}

export const FAMILIES = {
  Sine: (t) => op.sub(1, smallCos(op.mul(t, Math.PI / 2))),
  Quad: power(2),
  Cubic: power(3),
  Quart: power(4),
  Quint: power(5),
  Expo: exponential,
  Circ: (t) => op.sub(1, op.sqrt(op.mul(op.sub(1, t), op.add(1, t)))),
  Back: back,
  Elastic: elastic,
  Bounce: bounce,
} satisfies Record<string, Family>;
