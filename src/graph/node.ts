import { refuseExtraArguments } from "./arity.js";
import { MotionMethods } from "./motion/methods.js";
import type { Spec } from "./term.js";

/** A value that the board computes once a tick: a number or a boolean. */
export abstract class GraphNode extends MotionMethods<NumberNode, BooleanNode> {
  protected asNumber(spec: Spec): NumberNode {
    return new NumberNode(spec);
  }

  protected asBoolean(spec: Spec): BooleanNode {
    return new BooleanNode(spec);
  }
}
refuseExtraArguments(GraphNode);

/** A node whose value is a float32. */
export class NumberNode extends GraphNode {
  override readonly type = "number" as const;
}

/** A node that is true or false. In arithmetic it counts as 1 or 0. */
export class BooleanNode extends GraphNode {
  override readonly type = "boolean" as const;
}
