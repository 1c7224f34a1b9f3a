import { NumberNode } from "../../node.js";
import * as op from "../../ops.js";
import { type Arg, composite, type Term } from "../../term.js";
import { smallSin } from "../math/sine.js";
import { Arguments, argument, type ResetOptions } from "../parts/arguments.js";
import { truth } from "../parts/logic.js";
import { playhead } from "./playhead.js";

/** Each takes the part of a cycle, from 0 to 1. */
const SHAPES = {
  sine: (part: Term) => smallSin(op.mulAdd(part, -2 * Math.PI, Math.PI)),
  triangle: (part: Term) => op.key(...quarterOf(part), [0, 1, 0, -1, 0]),
  square: (part: Term) => op.select(op.lt(part, 0.5), 1, -1),
  sawtooth: (part: Term) => op.mulAdd(part, 2, -1),
};

function quarterOf(part: Term): [index: Term, within: Term] {
  const quarters = op.mul(part, 4);
  const index = op.min(op.floor(quarters), 3);
  return [index, op.sub(quarters, index)];
}

export interface OscillatorOptions extends ResetOptions {
  /** `"sine"` by default. A sine and a triangle start at 0 going up, a square at 1, and a sawtooth at −1. */
  shape?: keyof typeof SHAPES;
  /** How far into its cycle it starts, in degrees. */
  phase?: Arg;
}

/**
 * A wave from −1 to 1. Its frequency can change while it runs, without a jump.
 * @example oscillator(0.5).mul(30).to(servo("X1"))
 */
export function oscillator(hz: Arg, options?: OscillatorOptions): NumberNode {
  const step = argument("oscillator's hz", hz);
  const args = new Arguments("oscillator", options, ["shape", "phase", "reset"]);
  const shape = args.choice("shape", Object.keys(SHAPES) as (keyof typeof SHAPES)[]) ?? "sine";
  const [phase = 0, reset = false] = [args.optional("phase"), args.optional("reset")];

  const position = playhead({ step, length: op.rate(), loops: true, rewind: truth(reset) });
  const cycles = op.add(op.div(position, op.rate()), op.div(phase, 360));
  const wave = SHAPES[shape](op.sub(cycles, op.floor(cycles)));
  return new NumberNode(composite("oscillator", [step, ...args.given], () => wave));
}
