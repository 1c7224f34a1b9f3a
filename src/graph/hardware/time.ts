import { badValue } from "../checks.js";
import { TARGET } from "../marks.js";
import { BooleanNode, NumberNode } from "../node.js";
import { isTarget, type Output, output, type Target } from "../output.js";
import { type Arg, inner, written } from "../term.js";
import { booleanPart, numberPart, settings } from "./shared.js";

/**
 * True for one tick each time `ms` have passed, the first time at `ms`.
 * @example every(500).toggle().to(led(2))
 */
export function every(ms: Arg): BooleanNode {
  return new BooleanNode(written("every", [ms]));
}

/**
 * True for one tick, `ms` after `trigger` last became true. With no trigger, that is `ms` after the start.
 * @example after(2000, userSwitch())
 */
export function after(ms: Arg, trigger: Arg = true): BooleanNode {
  return new BooleanNode(written("after", [ms, trigger]));
}

/** Microseconds since `running` became true. When that goes false, it keeps the reading until the next start. */
export function stopwatch(running: Arg): NumberNode {
  return new NumberNode(written("stopwatch", [running, inner("missedTicks")]));
}

export type TimerOptions = (
  | {
      /** How many times a second it wraps. */
      freq: number;
    }
  | {
      /** It counts once every `prescaler + 1` cycles of its clock. */
      prescaler: number;
      /** The last count before it wraps to 0. */
      period: number;
    }
) & {
  /** Zeroes the count at the end of each tick on which it is true. */
  reset?: Arg;
};

export interface Timer {
  /** The live count. */
  readonly counter: NumberNode;
  /** True on a tick if the timer has wrapped since the one before. */
  readonly fired: BooleanNode;
  /** Toggles an `led` or a `digitalOut` each time the timer wraps, even faster than the tick. */
  to(target: Target): Output;
}

/**
 * One of the board's hardware timers.
 * @example timer(2, { prescaler: 83, period: 999_999 }).counter
 */
export function timer(id: number, options: TimerOptions): Timer {
  const given = settings("timer", options, ["freq", "prescaler", "period", "reset"], {
    id,
    reset: undefined,
  });
  const args = options?.reset === undefined ? [] : [options.reset];
  return {
    counter: numberPart("timer", given, "counter", args),
    fired: booleanPart("timer", given, "fired", args),
    to(target) {
      const pin = isTarget(target) ? target[TARGET] : undefined;
      if (pin?.op !== "led" && pin?.op !== "digitalOut") {
        throw badValue("What a timer toggles", "an led() or a digitalOut()", pin?.op ?? target, "caller");
      }
      return output("timerToggle", args, { timer: given, [pin.op]: pin.options });
    },
  };
}
