import { BooleanNode, NumberNode } from "./node.js";
import { composite, isBoolean } from "./term.js";

/**
 * A number as a node, to call methods on. Arguments need no wrapping.
 * @example constant(0).to(servo("X1"))
 */
export function constant(value: number): NumberNode;
/** A boolean as a node, to call methods on. Arguments need no wrapping. */
export function constant(value: boolean): BooleanNode;
export function constant(value: number | boolean): NumberNode | BooleanNode {
  const spec = composite("constant", [value], () => value);
  return isBoolean(value) ? new BooleanNode(spec) : new NumberNode(spec);
}
