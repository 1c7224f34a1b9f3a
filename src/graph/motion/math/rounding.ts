import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";

export function round(value: Arg): Term {
  // Not floor(value + 0.5), whose addition can itself round up.
  const whole = op.floor(value);
  return op.add(whole, op.le(0.5, op.sub(value, whole)));
}

export function mod(value: Arg, divisor: Arg): Term {
  const rest = op.mulAdd(op.floor(op.div(value, divisor)), op.neg(divisor), value);
  // Rounding can leave the rest just below 0, or equal to the divisor.
  return op.clamp(rest, 0, op.mul(divisor, 1 - 2 ** -24));
}
