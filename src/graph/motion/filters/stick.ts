// Shaping for a joystick or an R/C channel.
import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { argument, NOT_NEGATIVE } from "../parts/arguments.js";
import { within } from "../parts/numbers.js";

export function deadband(input: Arg, width: Arg): Term {
  return op.sub(input, within(input, argument("deadband's width", width, NOT_NEGATIVE)));
}

export function expo(input: Arg, amount: Arg): Term {
  const cube = op.mul(op.mul(input, input), input);
  return op.lerp(input, cube, argument("expo's amount", amount, { min: 0, max: 1 }));
}
