import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";

export function previous(input: Arg, initial: Arg = input): Term {
  const memory = op.state(Number.NaN);
  memory.store(input);
  return op.finite(memory.previous, initial);
}

export function derivative(input: Arg): Term {
  return op.mul(op.sub(input, previous(input)), op.rate());
}
