import { BooleanNode, NumberNode } from "./node.js";
import type { Like } from "./operators.js";
import { type Arg, composite, isBoolean } from "./term.js";

/**
 * A number, a boolean or any other `Arg` as a node, to call methods on. Arguments need no wrapping.
 * @example constant(0).to(servo("X1"))
 */
export function constant<Value extends Arg>(value: Value): Like<Value, NumberNode, BooleanNode>;
export function constant(value: Arg): NumberNode | BooleanNode {
  const spec = composite("constant", [value], () => value);
  return isBoolean(value) ? new BooleanNode(spec) : new NumberNode(spec);
}
