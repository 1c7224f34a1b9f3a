import { isRecord } from "../../checks.js";
import { NumberNode } from "../../node.js";
import * as op from "../../ops.js";
import { type Arg, composite } from "../../term.js";
import { Arguments } from "../parts/arguments.js";
import { finiteOrNaN } from "../parts/numbers.js";

function mix(from: Arg, to: Arg, amount: Arg): NumberNode {
  return new NumberNode(
    composite("blend", [from, to, amount], () => op.lerp(from, to, op.clamp(finiteOrNaN(amount), 0, 1))),
  );
}

/**
 * `from` while `amount` is 0 or less, `to` while it is 1 or more, and a straight mix in between.
 * @example blend(resting, waving, hello.slew(2))
 */
export function blend(from: Arg, to: Arg, amount: Arg): NumberNode;
/**
 * Blends two poses, name by name.
 * @example blend({ hip: 0, knee: 90 }, { hip: 30, knee: 10 }, standing.slew(1))
 */
export function blend<Name extends string>(
  from: Record<Name, Arg>,
  to: Record<NoInfer<Name>, Arg>,
  amount: Arg,
): Record<Name, NumberNode>;
export function blend(from: unknown, to: unknown, amount: Arg): NumberNode | Record<string, NumberNode> {
  if (!isRecord(from)) return mix(from as Arg, to as Arg, amount);
  const names = Object.keys(from);
  const first = new Arguments("The first pose", from, names);
  const second = new Arguments("The second pose", to, names);
  return Object.fromEntries(
    names.map((name) => [name, mix(first.required(name), second.required(name), amount)]),
  );
}
