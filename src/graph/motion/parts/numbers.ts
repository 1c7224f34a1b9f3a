import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";

/** The value, with the infinities turned into NaN, which no clamp can mistake for a far-off target. */
export function finiteOrNaN(value: Arg): Term {
  return op.finite(value, op.sqrt(-1));
}

/** c₀ + c₁x + c₂x² + …, in one instruction for each power. */
export function polynomial(x: Arg, coefficients: readonly Arg[]): Arg {
  return coefficients.reduceRight((sum, coefficient) => op.mulAdd(sum, x, coefficient));
}

/** The value, held between −limit and limit. */
export function within(value: Arg, limit: Arg): Term {
  return op.clamp(value, op.neg(limit), limit);
}

/** Multiplying before dividing keeps a whole number of ticks whole. */
export function ticksIn(ms: Arg): Term {
  return op.div(op.mul(ms, op.rate()), 1000);
}

const HALVINGS = 4;

/** 1 − e^(−x) for x from 0 to 20, to full precision however small x is. */
export function decay(x: Arg): Term {
  // A Padé approximant for a fraction of x, then the identity f(2x) = f(x)·(2 − f(x)).
  const small = op.div(x, 2 ** HALVINGS);
  let result = op.div(small, polynomial(small, [1, 1 / 2, 1 / 12]));
  for (let step = 0; step < HALVINGS; step++) result = op.mul(result, op.sub(2, result));
  return result;
}
