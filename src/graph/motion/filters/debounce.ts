import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { argument, NOT_NEGATIVE } from "../parts/arguments.js";
import { ticksIn } from "../parts/numbers.js";
import { ticksSince } from "../parts/sum.js";

export function debounce(input: Arg, ms: Arg): Term {
  const wait = ticksIn(argument("debounce's ms", ms, NOT_NEGATIVE));
  const [before, settled] = [op.state(Number.NaN), op.state(Number.NaN)];
  const changed = op.eq(op.eq(before.store(input), before.previous), 0);
  const steadyFor = ticksSince(() => changed);
  return settled.store(op.select(op.le(wait, steadyFor), input, op.finite(settled.previous, input)));
}
