import { refuseExtraArguments } from "../../arity.js";
import { BooleanNode, NumberNode } from "../../node.js";
import * as op from "../../ops.js";
import { type Arg, composite, type Spec } from "../../term.js";
import { Arguments, argument, type ResetOptions } from "../parts/arguments.js";
import { events, truth } from "../parts/logic.js";
import { ticksIn } from "../parts/numbers.js";
import { latch } from "../state/switches.js";
import { heldCurve, type Keyframes, loopedCurve, readKeyframes } from "./keyframes.js";
import { playhead } from "./playhead.js";

const MODES = ["once", "loop", "ping-pong"] as const;

export interface TimelineOptions extends ResetOptions {
  /** `"once"`, the default, stops at the end. `"loop"` starts again, and `"ping-pong"` goes there and back. */
  mode?: (typeof MODES)[number];
  /** 1 by default. 0 or false pauses it, and a negative speed plays it backwards. */
  speed?: Arg;
  /** Plays it from 0 each time this comes true. Until the first time, it waits at 0. */
  start?: Arg;
}

/** As a number, it is the position in seconds. */
export class Timeline extends NumberNode {
  /** True while a timeline that plays once is at its end. */
  readonly done: BooleanNode;
  readonly #loopSeconds: Arg | undefined;

  constructor(spec: Spec, done: Arg, loopSeconds: Arg | undefined) {
    super(spec);
    this.done = new BooleanNode(composite("done", [this], () => done));
    this.#loopSeconds = loopSeconds;
  }

  /**
   * A value that moves between `[seconds, value, easing]` keyframes. In a loop it goes on from the last to the
   * first; otherwise it is level before the first and after the last.
   * @example timeline(1).channel([[0, 0, "easeOutBack"], [1, 45]])
   */
  channel<const Row extends readonly Arg[] = never>(keyframes: Keyframes<Row>): NumberNode {
    const keys = readKeyframes("channel", keyframes);
    const length = this.#loopSeconds;
    const curve = length === undefined ? heldCurve(this, keys) : loopedCurve(this, length, keys);
    return new NumberNode(composite("channel", [this, ...keys.shown], () => curve));
  }
}
refuseExtraArguments(Timeline);

/**
 * A position that runs from 0 to `seconds` in real time, at any rate. Hang keyframes on it with `.channel`.
 * @example timeline(2, { mode: "ping-pong" }).channel([[0, -30, "easeInOutSine"], [2, 30]])
 */
export function timeline(seconds: Arg, options?: TimelineOptions): Timeline {
  const duration = argument("timeline's seconds", seconds, "positive");
  const args = new Arguments("timeline", options, ["mode", "speed", "start", "reset"]);
  const mode = args.choice("mode", MODES) ?? "once";
  const [speed = 1, start, reset = false] = ["speed", "start", "reset"].map((key) => args.optional(key));

  const started = start === undefined ? undefined : events(start);
  const step = started === undefined ? speed : op.select(latch(started), speed, 0);
  const rewind = started === undefined ? truth(reset) : op.max(started, truth(reset));
  const span = ticksIn(typeof duration === "number" ? duration * 1000 : op.mul(duration, 1000));
  const length = mode === "ping-pong" ? op.mul(span, 2) : span;
  const travelled = playhead({ step, length, loops: mode !== "once", rewind });
  const ticks = mode === "ping-pong" ? op.min(travelled, op.sub(length, travelled)) : travelled;

  const done = mode === "once" && op.le(span, ticks);
  const position = op.select(done, duration, op.clamp(op.div(ticks, op.rate()), 0, duration));
  const spec = composite("timeline", [duration, ...args.given], () => position);
  return new Timeline(spec, done, mode === "loop" ? duration : undefined);
}
