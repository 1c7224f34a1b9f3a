import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { lastValues } from "../parts/window.js";

const LONGEST = 1000;

/** The window is added up afresh each tick, so no error builds up and an outlier leaves no trace. */
export function movingAverage(input: Arg, n: number): Term {
  const total = lastValues("movingAverage", input, n, LONGEST).reduce((sum, value) => op.add(sum, value));
  return op.div(total, n);
}
