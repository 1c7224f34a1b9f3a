import { type BooleanNode, NumberNode } from "../node.js";
import { written } from "../term.js";
import { booleanPart, type Edge, numberPart, type PinName, type Pull, settings } from "./shared.js";

export interface Encoder {
  /** Four counts a cycle, from 0, rising while `a` leads `b`. */
  readonly position: NumberNode;
  /** Counts a second, over the last tick. */
  readonly speed: NumberNode;
}

/**
 * A quadrature encoder, counted by a timer. The pins are its channels 1 and 2, such as X1 and X2, or Y1 and Y2.
 * @example const wheel = encoder("Y1", "Y2", { pull: "up" });
 */
export function encoder(a: PinName, b: PinName, options?: { pull?: Pull }): Encoder {
  const given = settings("encoder", options, ["pull"], { a, b });
  return { position: numberPart("encoder", given, "position"), speed: numberPart("encoder", given, "speed") };
}

export interface PulseInOptions {
  pull?: Pull;
  /** Times how long the pin is low. */
  invert?: boolean;
  /** With no edge for this long, both values go to 0. It is 1000 by default. */
  timeoutMs?: number;
}

export interface PulseIn {
  /** How long the last pulse was high, in microseconds. */
  readonly widthUs: NumberNode;
  readonly hz: NumberNode;
}

/** Times the pulses on a timer pin, to the microsecond. Each level must last 25 µs or more. */
export function pulseIn(pin: PinName, options?: PulseInOptions): PulseIn {
  const given = settings("pulseIn", options, ["pull", "invert", "timeoutMs"], { pin });
  return { widthUs: numberPart("pulseIn", given, "widthUs"), hz: numberPart("pulseIn", given, "hz") };
}

export interface EdgeCountOptions {
  /** Rising by default. */
  edge?: Edge;
  pull?: Pull;
}

/** How many edges the pin has had. It takes the pin's interrupt line, so none between ticks is missed. */
export function edgeCount(pin: PinName, options?: EdgeCountOptions): NumberNode {
  return new NumberNode(written("edgeCount", [], settings("edgeCount", options, ["edge", "pull"], { pin })));
}

export interface PpmOptions {
  /** What the channels read with no signal, in µs: one value for all, or one for each. It is 1500 by default. */
  failsafe?: number | readonly number[];
  /** The signal is lost after this long without a whole frame. It is 100 by default. */
  timeoutMs?: number;
  /** Times falling edges, not rising ones. */
  invert?: boolean;
  pull?: Pull;
}

export interface Ppm {
  /** A channel, counting from 0, in microseconds. */
  channel(n: number): NumberNode;
  /** True while whole frames arrive. */
  readonly valid: BooleanNode;
}

/**
 * The PPM output of an R/C receiver.
 * @example ppm("X5").channel(0).map(1000, 2000, -1, 1).to(motor({ pwm: "X1", dir: "X2" }))
 */
export function ppm(pin: PinName, options?: PpmOptions): Ppm {
  const given = settings("ppm", options, ["failsafe", "timeoutMs", "invert", "pull"], { pin });
  return {
    channel: (channel) => numberPart("ppm", { ...given, channel }, "channel"),
    valid: booleanPart("ppm", given, "valid"),
  };
}
