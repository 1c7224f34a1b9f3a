import { BooleanNode, NumberNode } from "../../node.js";
import type { Like } from "../../operators.js";
import * as op from "../../ops.js";
import { type Arg, composite, isBoolean } from "../../term.js";
import { truth } from "../parts/logic.js";

/**
 * `whenTrue` while the condition holds, else `whenFalse`. Both go on being computed.
 * @example select(armed, throttle, 0)
 */
export function select<A extends Arg, B extends Arg>(
  condition: Arg,
  whenTrue: A,
  whenFalse: B,
): Like<A | B, NumberNode, BooleanNode> {
  const spec = composite("select", [condition, whenTrue, whenFalse], () =>
    op.select(truth(condition), whenTrue, whenFalse),
  );
  const Node = isBoolean(whenTrue) && isBoolean(whenFalse) ? BooleanNode : NumberNode;
  return new Node(spec) as Like<A | B, NumberNode, BooleanNode>;
}
