import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { events, truth, unlessReset } from "../parts/logic.js";

export function toggle(input: Arg, reset?: Arg): Term {
  const on = op.state(0);
  return on.store(unlessReset(reset, 0, op.abs(op.sub(on.previous, events(input)))));
}

export function latch(input: Arg, reset?: Arg): Term {
  const on = op.state(0);
  return on.store(unlessReset(reset, 0, op.max(on.previous, truth(input))));
}
