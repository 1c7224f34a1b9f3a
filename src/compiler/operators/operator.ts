import type { Options } from "../../graph/checks.js";
import type { Builder } from "../builder.js";
import type { CheckedNode } from "../checked.js";
import type { Value } from "../values.js";

/** As many as any operator names. The count has been checked, so those that it requires are there. */
export type Args = [Value, Value, Value, Value, Value, ...Value[]];

/** How one op of graph JSON becomes values. */
export interface Operator {
  /** The fewest and the most arguments. */
  arity: readonly [number, number];
  options?: readonly string[];
  lower(code: Builder, args: Args, options: Options, node: CheckedNode): Value;
}

export function exactly(count: number, lower: Operator["lower"]): Operator {
  return { arity: [count, count], lower };
}
