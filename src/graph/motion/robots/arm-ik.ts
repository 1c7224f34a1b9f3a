import type { NumberNode } from "../../node.js";
import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { atan2, firstQuadrant } from "../math/atan2.js";
import { Arguments } from "../parts/arguments.js";
import { results } from "./results.js";

export interface ArmIkOptions {
  /** The target, from the shoulder, in the same unit as the lengths. */
  x: Arg;
  y: Arg;
  /** From the shoulder to the elbow. */
  upper: Arg;
  /** From the elbow to the tip. */
  lower: Arg;
  /** Takes the other of the two solutions, with the elbow from −180 to 0. */
  flip?: boolean;
}

export interface ArmAngles {
  /** In degrees from +x towards +y, from −180 to 180. */
  shoulder: NumberNode;
  /** In degrees from the upper arm in the same sense, from 0, which is straight, to 180. */
  elbow: NumberNode;
}

/** The angles of two links in a plane, in degrees. */
export function twoLinks({ x, y, upper, lower, flip }: ArmIkOptions): Record<keyof ArmAngles, Term> {
  const [sum, difference] = [op.add(upper, lower), op.sub(upper, lower)];
  // Squares of distances. Holding the target's within reach gives the nearest pose.
  const [farthest, nearest] = [op.mul(sum, sum), op.mul(difference, difference)];
  const distance = op.clamp(op.mulAdd(x, x, op.mul(y, y)), nearest, farthest);
  // The law of cosines in its half-angle form: the tangent of half the elbow's angle is bent / open.
  const [bent, open] = [op.sqrt(op.sub(farthest, distance)), op.sqrt(op.sub(distance, nearest))];
  const elbow = firstQuadrant(bent, open, flip ? -360 : 360);

  // Where the tip lies as seen along the upper arm, up to scale. Turning the target back by that leaves the shoulder.
  // The scale is small enough that no target can overflow.
  const scale = op.div(0.25, farthest);
  const along = op.mulAdd(distance, scale, op.mul(op.mul(sum, difference), scale));
  const aside = op.mul(op.mul(bent, open), scale);
  const [plus, minus] = flip ? [op.sub, op.add] : [op.add, op.sub];
  const turnedY = minus(op.mul(y, along), op.mul(x, aside));
  const turnedX = plus(op.mul(x, along), op.mul(y, aside));
  return { shoulder: atan2(turnedY, turnedX, 180), elbow };
}

/**
 * The angles that put the tip of a two-joint arm at (x, y), or as near as it can reach.
 * @example const { shoulder, elbow } = armIk({ x, y, upper: 80, lower: 60 });
 */
export function armIk(options: ArmIkOptions): ArmAngles {
  const args = new Arguments("armIk", options, ["x", "y", "upper", "lower", "flip"]);
  const angles = twoLinks({
    x: args.required("x"),
    y: args.required("y"),
    upper: args.required("upper", "positive"),
    lower: args.required("lower", "positive"),
    flip: args.boolean("flip"),
  });
  return results("armIk", args.given, angles);
}
