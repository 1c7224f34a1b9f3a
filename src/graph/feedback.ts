import { badValue } from "./checks.js";
import { BooleanNode, NumberNode } from "./node.js";
import * as op from "./ops.js";
import { type Arg, composite, isBoolean, operand } from "./term.js";

/**
 * A boolean that depends on its own last value.
 * @example feedback(false, (wasOn) => pressed.swap(wasOn, wasOn.neg()))
 */
export function feedback(
  initial: boolean | BooleanNode,
  step: (previous: BooleanNode) => boolean | BooleanNode,
): BooleanNode;
/**
 * A number that depends on its own last value: `previous` is `initial` on tick 0, and after that what `step`
 * gave on the tick before. A result that is NaN or infinite shows on its tick, but is not remembered.
 * @example feedback(0, (total) => total.add(speed))
 */
export function feedback(initial: number | NumberNode, step: (previous: NumberNode) => Arg): NumberNode;
export function feedback(initial: Arg, step: (previous: never) => Arg): NumberNode | BooleanNode {
  const first = operand("feedback's initial value", initial);
  if (typeof step !== "function") {
    throw badValue("feedback's step", "a function such as (previous) => previous.add(1)", step, "caller");
  }
  const Node = isBoolean(initial) ? BooleanNode : NumberNode;
  const memory = op.state(typeof first === "number" ? first : Number.NaN);
  const last = typeof first === "number" ? memory.previous : op.finite(memory.previous, first);
  const previous = new Node(composite("previous", [first], () => last));
  const next = step(previous as never);
  memory.store(op.finite(operand("What feedback's step returns", next), last));
  if (isBoolean(initial) && !isBoolean(next)) {
    throw badValue("What feedback's step returns", "a boolean, as its initial value is", next, "caller");
  }
  return new Node(composite("feedback", [first, next], () => next));
}
