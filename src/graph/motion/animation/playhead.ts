import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { Sum } from "../parts/sum.js";

export interface Track {
  /** How far to move on after each tick. NaN and the infinities do not move it. */
  step: Arg;
  length: Arg;
  /** Whether it goes round, or stops at the ends. */
  loops: boolean;
  /** 1 on the ticks when it is back at 0. */
  rewind: Arg;
}

/** A position from 0 to `length`, which is 0 on the first tick. Whole steps add up exactly, for ever. */
export function playhead({ step, length, loops, rewind }: Track): Term {
  const position = new Sum(0);
  const usable = op.finite(step, 0);
  const rewound = (moved: Term): Term => op.select(rewind, usable, moved);
  if (loops) position.add(usable, 1, { limit: rewound, period: length });
  else position.add(usable, 1, { limit: (moved) => op.clamp(rewound(moved), 0, length) });
  return op.select(rewind, 0, position.last);
}
