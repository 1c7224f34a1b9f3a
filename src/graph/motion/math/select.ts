import { BooleanNode, NumberNode } from "../../node.js";
import type { Like } from "../../operators.js";
import { type Arg, isBoolean } from "../../term.js";
import { choice } from "../parts/logic.js";

/**
 * `whenTrue` while the condition holds, else `whenFalse`. Both go on being computed.
 * @example select(armed, throttle, 0)
 */
export function select<A extends Arg, B extends Arg>(
  condition: Arg,
  whenTrue: A,
  whenFalse: B,
): Like<A | B, NumberNode, BooleanNode> {
  const Node = isBoolean(whenTrue) && isBoolean(whenFalse) ? BooleanNode : NumberNode;
  return new Node(choice(condition, whenTrue, whenFalse)) as Like<A | B, NumberNode, BooleanNode>;
}
