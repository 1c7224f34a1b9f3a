import * as op from "../../ops.js";
import type { Arg } from "../../term.js";
import { lastValues } from "../parts/window.js";

const LONGEST = 101;

/** Batcher's odd-even merge sort, for any length: the pairs of places to put in order, one after another. */
function* sortingNetwork(length: number): Generator<[number, number]> {
  for (let run = 1; run < length; run *= 2) {
    const merged = (place: number): number => Math.floor(place / (2 * run));
    for (let gap = run; gap >= 1; gap /= 2) {
      for (let first = gap % run; first + gap < length; first += 2 * gap) {
        for (let low = first; low < Math.min(first + gap, length - gap); low++) {
          if (merged(low) === merged(low + gap)) yield [low, low + gap];
        }
      }
    }
  }
}

/** Comparisons that cannot change the middle of the list are never compiled. */
export function median(input: Arg, n: number): Arg {
  const values = lastValues("median", input, n, LONGEST);
  const at = (place: number): Arg => values[place] as Arg;
  for (const [low, high] of sortingNetwork(n)) {
    [values[low], values[high]] = [op.min(at(low), at(high)), op.max(at(low), at(high))];
  }
  return n % 2 ? at((n - 1) / 2) : op.lerp(at(n / 2 - 1), at(n / 2), 0.5);
}
