import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";

export function hysteresis(input: Arg, a: Arg, b: Arg): Term {
  const on = op.state(0);
  const stillOn = op.select(op.le(input, op.min(a, b)), 0, on.previous);
  return on.store(op.max(op.le(op.max(a, b), input), stillOn));
}
