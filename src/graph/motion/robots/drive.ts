import type { NumberNode } from "../../node.js";
import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { Arguments } from "../parts/arguments.js";
import { results } from "./results.js";

export interface DifferentialOptions {
  /** From −1 to 1. */
  forward: Arg;
  /** From −1 to 1. Positive turns left, which is anticlockwise from above. */
  turn: Arg;
}

export interface MecanumOptions extends DifferentialOptions {
  /** From −1 to 1. Positive slides left. */
  sideways: Arg;
}

/** Scales all the demands down alike where a wheel would pass ±1, so that the robot keeps to its curve. */
function withinReach(args: Arguments, keys: readonly string[]): Term[] {
  const demands = keys.map((key) => args.required(key));
  const fastest = demands.map(op.abs).reduce((sum, size) => op.add(sum, size));
  return demands.map((demand) => op.div(demand, op.max(fastest, 1)));
}

/**
 * The speeds, from −1 to 1, of the two sides of a robot that steers like a tank.
 * @example const { left, right } = differentialDrive({ forward: throttle, turn: steering });
 */
export function differentialDrive(options: DifferentialOptions): Record<"left" | "right", NumberNode> {
  const keys = ["forward", "turn"];
  const args = new Arguments("differentialDrive", options, keys);
  const [forward, turn] = withinReach(args, keys) as [Term, Term];
  return results("differentialDrive", args.given, {
    left: op.sub(forward, turn),
    right: op.add(forward, turn),
  });
}

/** The speeds, from −1 to 1, of four mecanum wheels whose top rollers form an X from above. */
export function mecanumDrive(
  options: MecanumOptions,
): Record<"frontLeft" | "frontRight" | "backLeft" | "backRight", NumberNode> {
  const keys = ["forward", "sideways", "turn"];
  const args = new Arguments("mecanumDrive", options, keys);
  const [forward, sideways, turn] = withinReach(args, keys) as [Term, Term, Term];
  const [less, more] = [op.sub(forward, sideways), op.add(forward, sideways)];
  return results("mecanumDrive", args.given, {
    frontLeft: op.sub(less, turn),
    frontRight: op.add(more, turn),
    backLeft: op.sub(more, turn),
    backRight: op.add(less, turn),
  });
}
