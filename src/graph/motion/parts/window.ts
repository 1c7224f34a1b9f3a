import { checkNumber } from "../../checks.js";
import * as op from "../../ops.js";
import type { Arg } from "../../term.js";

/** The last n values, oldest first. A place that has had no finite value yet takes the present one. */
export function lastValues(owner: string, input: Arg, n: number, most: number): Arg[] {
  checkNumber(`${owner}'s n`, n, "caller", { min: 1, max: most, integer: true });
  const values = [input];
  while (values.length < n) {
    const stage = op.state(Number.NaN);
    stage.store(values[0] as Arg);
    values.unshift(op.finite(stage.previous, input));
  }
  return values;
}
