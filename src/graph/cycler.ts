import { quote } from "../common/text.js";
import { mistake, Options } from "./checks.js";
import { NumberNode } from "./node.js";
import { checkKeyframeOrder } from "./rules.js";
import { type Arg, operand, SPEC, written } from "./term.js";

/** A position in the cycle, and the value there. */
export type Keyframe = readonly [x: Arg, y: Arg];

export interface CyclerOptions {
  /** The position before the first tick adds its delta. 0 by default. */
  start?: Arg;
}

function checkKeyframes(keyframes: readonly Keyframe[]): void {
  const bad = (problem: string): Error =>
    mistake("graph.bad_keyframes", `${problem}. Write keyframes as [[0, -30], [2, 30]].`, "caller");
  if (!Array.isArray(keyframes)) throw bad(`channel takes a list, but was given ${quote(keyframes)}`);
  for (const [index, keyframe] of keyframes.entries()) {
    if (!Array.isArray(keyframe) || keyframe.length !== 2)
      throw bad(`Keyframe ${index} is not an [x, y] pair`);
    operand(`The x of keyframe ${index}`, keyframe[0]);
    operand(`The y of keyframe ${index}`, keyframe[1]);
  }
  checkKeyframeOrder(
    keyframes.map(([x]) => x),
    "caller",
  );
}

/** A position that goes round and round. */
export class Cycler extends NumberNode {
  /**
   * A value that moves linearly between keyframes as the cycler goes round, and from the last back to the first.
   * @param keyframes `[x, y]` pairs, in ascending order of x.
   * @example cycler(4, 0.02).channel([[0, -30], [2, 30]])
   */
  channel(keyframes: readonly Keyframe[]): NumberNode {
    checkKeyframes(keyframes);
    const length = this[SPEC].args[0] as Arg;
    return new NumberNode(written("channel", [this, length, ...keyframes.flat()]));
  }
}

/**
 * A position that adds `delta` each tick, the first included. Above `length` it becomes 0, and below 0 it
 * becomes `length`. Hang keyframes on it with `.channel`.
 */
export function cycler(length: Arg, delta: Arg, options?: CyclerOptions): Cycler {
  const start = new Options("cycler", options, ["start"], "caller").raw("start");
  return new Cycler(written("cycler", start === undefined ? [length, delta] : [length, delta, start as Arg]));
}
