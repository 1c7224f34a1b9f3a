import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { polynomial } from "../parts/numbers.js";

const HALVINGS = 10;

/** One coordinate of a cubic Bézier curve from 0 to 1, given those of its two handles. */
function coordinate(first: Arg, second: Arg): (along: Arg) => Term {
  const [a, b] = [op.mul(first, 3), op.mul(second, 3)];
  const powers = [a, op.mulAdd(a, -2, b), op.add(op.sub(a, b), 1)];
  return (along) => op.mul(along, polynomial(along, powers));
}

/** The curve's y at an x from 0 to 1. Bisection finds the place, since Newton's method fails at an upright tangent. */
export function bezier(x: Arg, [x1, y1, x2, y2]: readonly [Arg, Arg, Arg, Arg]): Term {
  const xAt = coordinate(x1, x2);
  let along: Arg = 0;
  for (let step = 1; step <= HALVINGS; step++) {
    const trial = op.add(along, 2 ** -step);
    along = op.select(op.le(xAt(trial), x), trial, along);
  }
  const width = 2 ** -HALVINGS;
  const [from, to] = [xAt(along), xAt(op.add(along, width))];
  const part = op.clamp(op.div(op.sub(x, from), op.sub(to, from)), 0, 1);
  return coordinate(y1, y2)(op.mulAdd(part, width, along));
}
