import { Options } from "../checks.js";
import { BooleanNode, NumberNode } from "../node.js";
import { type Arg, written } from "../term.js";

/** A pin's board name (`"X1"`), CPU name (`"A0"`, `"PA0"`) or alias from `graph({ pins })`, in any letter case. */
export type PinName = string;
export type Pull = "up" | "down" | "none";
export type Edge = "rising" | "falling" | "both";

/**
 * What an output does while the graph is stopped or faulted, and while its node is NaN or infinite: go to a
 * value (before `invert`), stay as it is, or switch off.
 */
export type Failsafe = number | boolean | "hold" | "off";

/** The user's options beside the function's own arguments. The compiler checks their values, against the board. */
export function settings(
  owner: string,
  options: unknown,
  known: readonly string[],
  own: object = {},
): object {
  const reader = new Options(owner, options, known, "caller");
  return { ...Object.fromEntries(known.map((key) => [key, reader.raw(key)])), ...own };
}

export function numberPart(op: string, options: object, part: string, args: readonly Arg[] = []): NumberNode {
  return new NumberNode(written(op, args, { ...options, part }));
}

export function booleanPart(
  op: string,
  options: object,
  part: string,
  args: readonly Arg[] = [],
): BooleanNode {
  return new BooleanNode(written(op, args, { ...options, part }));
}
