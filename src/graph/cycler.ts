import { refuseExtraArguments } from "./arity.js";
import { Options } from "./checks.js";
import { SPEC } from "./marks.js";
import { type Keyframes, loopedCurve, readKeyframes } from "./motion/animation/keyframes.js";
import { NumberNode } from "./node.js";
import { type Arg, composite, written } from "./term.js";

export interface CyclerOptions {
  /** The position before the first tick adds its delta. 0 by default. */
  start?: Arg;
}

/** A position that goes round and round. */
export class Cycler extends NumberNode {
  /**
   * A value that moves between keyframes as the cycler goes round, and from the last back to the first.
   * @param keyframes `[x, y]` pairs, in ascending order of x. A third element eases the way to the next.
   * @example cycler(4, 0.02).channel([[0, -30], [2, 30]])
   */
  channel<const Row extends readonly Arg[] = never>(keyframes: Keyframes<Row>): NumberNode {
    const keys = readKeyframes("channel", keyframes);
    const length = this[SPEC].args[0] as Arg;
    const args = [this, length, ...keys.shown];
    if (keys.easings.every((easing) => easing === "linear")) return new NumberNode(written("channel", args));
    return new NumberNode(composite("channel", args, () => loopedCurve(this, length, keys)));
  }
}
refuseExtraArguments(Cycler);

/**
 * A position that adds `delta` each tick, the first included. Above `length` it becomes 0, and below 0 it
 * becomes `length`. Hang keyframes on it with `.channel`.
 */
export function cycler(length: Arg, delta: Arg, options?: CyclerOptions): Cycler {
  const start = new Options("cycler", options, ["start"], "caller").raw("start");
  return new Cycler(written("cycler", start === undefined ? [length, delta] : [length, delta, start as Arg]));
}
