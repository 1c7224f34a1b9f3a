import { BooleanNode, type NumberNode } from "../node.js";
import { type Target, target } from "../output.js";
import { written } from "../term.js";
import { type Edge, type Failsafe, numberPart, type PinName, type Pull, settings } from "./shared.js";

/** True while the USR button is held. A press that falls between two ticks shows on the second. */
export function userSwitch(): BooleanNode {
  return new BooleanNode(written("userSwitch"));
}

/** Each axis is the sum of its last four readings: from −128 to 124, with 1 g at about 85. */
export interface Accel {
  readonly x: NumberNode;
  readonly y: NumberNode;
  readonly z: NumberNode;
}

/**
 * The board's own accelerometer. It takes pins X9 and X10, which only chips on I2C bus 1 can share.
 * @example accel().y.filterBelow(30).to(led(4))
 */
export function accel(): Accel {
  const axis = (part: string): NumberNode => numberPart("accel", {}, part);
  return { x: axis("x"), y: axis("y"), z: axis("z") };
}

export interface LedOptions {
  /** Takes a brightness from 0 to 1. Only LEDs 3 and 4 can be dimmed, and none on a Pyboard D. */
  dim?: boolean;
  /** Off by default. */
  failsafe?: Failsafe;
}

/**
 * An LED of the board, lit while its node is not 0: 1 is red, 2 green, 3 yellow and 4 blue.
 * On a Pyboard D, 3 is blue.
 */
export function led(n: number, options?: LedOptions): Target {
  return target("led", settings("led", options, ["dim", "failsafe"], { n }));
}

export interface Link {
  /** True while a daemon is attached. It falls within a second of the cable or the daemon failing. */
  readonly up: BooleanNode;
}

/** The board's connection to the computer. */
export function link(): Link {
  return { up: new BooleanNode(written("link")) };
}

export interface Rtc {
  readonly year: NumberNode;
  /** From 1 to 12. */
  readonly month: NumberNode;
  /** From 1 to 31. */
  readonly day: NumberNode;
  /** From 1 for Monday to 7. */
  readonly weekday: NumberNode;
  readonly hour: NumberNode;
  readonly minute: NumberNode;
  readonly second: NumberNode;
  /** The part of the second that has passed, from 0 up to 1. */
  readonly subsecond: NumberNode;
}

/** The board's real-time clock, which `kabuki clock` sets to UTC. */
export function rtc(): Rtc {
  const part = (name: keyof Rtc): NumberNode => numberPart("rtc", {}, name);
  return {
    year: part("year"),
    month: part("month"),
    day: part("day"),
    weekday: part("weekday"),
    hour: part("hour"),
    minute: part("minute"),
    second: part("second"),
    subsecond: part("subsecond"),
  };
}

export interface SleepOptions {
  /** Up to 36 hours. Above 32 seconds, it counts in whole seconds. */
  wakeAfterMs?: number;
  wakePin?: PinName;
  /** The edge of `wakePin` that wakes the board. Both by default. */
  edge?: Edge;
  /** For `wakePin`. */
  pull?: Pull;
}

/**
 * Puts the board into low-power sleep after a tick on which its node is not 0. Queues are drained and outputs go
 * to failsafe first, and the graph keeps its state. It is skipped while a daemon is attached.
 * @example after(5000).to(sleep({ wakePin: "X1", pull: "up" }))
 */
export function sleep(options: SleepOptions): Target {
  return target("sleep", settings("sleep", options, ["wakeAfterMs", "wakePin", "edge", "pull"]));
}
