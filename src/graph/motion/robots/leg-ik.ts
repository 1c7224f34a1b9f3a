import { LARGEST } from "../../limits.js";
import type { NumberNode } from "../../node.js";
import * as op from "../../ops.js";
import type { Arg } from "../../term.js";
import { atan2 } from "../math/atan2.js";
import { Arguments, NOT_NEGATIVE } from "../parts/arguments.js";
import { twoLinks } from "./arm-ik.js";
import { results } from "./results.js";

export interface LegIkOptions {
  /** The foot's distance out from the hip, in the same unit as the lengths. */
  x: Arg;
  /** Its distance sideways from that line. */
  y: Arg;
  /** Its height above the hip, so negative when standing. */
  z: Arg;
  /** From the hip's upright axis to the joint that lifts the leg. */
  coxa: Arg;
  /** From that joint to the knee. */
  femur: Arg;
  /** From the knee to the foot. */
  tibia: Arg;
}

export interface LegAngles {
  /** In degrees from +x towards +y. */
  coxa: NumberNode;
  /** In degrees above the horizontal. */
  femur: NumberNode;
  /** In degrees from the femur in the same sense, from 0, which is straight, to −180. */
  tibia: NumberNode;
}

/**
 * The angles that put the foot of an insect's three-joint leg at (x, y, z), with the knee up. Out of reach, the leg
 * turns towards the target and gets as near as it can.
 * @example legIk({ x: 100, y: stride, z: -70, coxa: 30, femur: 70, tibia: 100 })
 */
export function legIk(options: LegIkOptions): LegAngles {
  const args = new Arguments("legIk", options, ["x", "y", "z", "coxa", "femur", "tibia"]);
  const [x, y, z] = [args.required("x"), args.required("y"), args.required("z")];
  const out = op.sqrt(op.min(op.mulAdd(x, x, op.mul(y, y)), LARGEST));
  const { shoulder, elbow } = twoLinks({
    x: op.sub(out, args.required("coxa", NOT_NEGATIVE)),
    y: z,
    upper: args.required("femur", "positive"),
    lower: args.required("tibia", "positive"),
    flip: true,
  });
  return results("legIk", args.given, { coxa: atan2(y, x, 180), femur: shoulder, tibia: elbow });
}
