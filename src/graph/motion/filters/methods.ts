import type { Like } from "../../operators.js";
import { type Arg, applying, composite } from "../../term.js";
import { type Easing, ease } from "../animation/easing.js";
import { heldCurve, type Keyframes, readKeyframes } from "../animation/keyframes.js";
import { MathMethods } from "../math/methods.js";
import { debounce } from "./debounce.js";
import { hysteresis } from "./hysteresis.js";
import { lowPass } from "./low-pass.js";
import { median } from "./median.js";
import { movingAverage } from "./moving-average.js";
import { slew } from "./slew.js";
import { deadband, expo } from "./stick.js";

/** Filters and curves. Each starts as if its first input had always been there. */
export abstract class FilterMethods<Num, Bool> extends MathMethods<Num, Bool> {
  /**
   * Smooths the value: after `tauMs` it has covered 63% of a step.
   * @example accel().x.lowPass(50)
   */
  lowPass(tauMs: Arg): Num {
    return this.asNumber(applying("lowPass", lowPass, this, tauMs));
  }

  /** Follows the value, but changes by no more than `perSecond` a second. */
  slew(perSecond: Arg): Num {
    return this.asNumber(applying("slew", slew, this, perSecond));
  }

  /** The mean over the last `n` ticks, from 1 to 1,000. Each costs two instructions: for long windows use lowPass. */
  movingAverage(n: number): Num {
    return this.asNumber(applying("movingAverage", movingAverage, this, n));
  }

  /** The middle value of the last `n` ticks, from 1 to 101, which drops spikes. For even n, the mean of the middle two. */
  median(n: number): Num {
    return this.asNumber(applying("median", median, this, n));
  }

  /** 0 within ±width. Beyond that, the value moved towards 0 by `width`, so that it leaves the band without a jump. */
  deadband(width: Arg): Num {
    return this.asNumber(applying("deadband", deadband, this, width));
  }

  /** Turns true when the value reaches `high`, and false again when it falls to `low`. In between, it starts false. */
  hysteresis(low: Arg, high: Arg): Bool {
    return this.asBoolean(applying("hysteresis", hysteresis, this, low, high));
  }

  /** Takes a new value only once it has stayed the same for `ms`. */
  debounce(ms: Arg): Like<this, Num, Bool> {
    return this.asLike([this], applying("debounce", debounce, this, ms));
  }

  /** Softens the middle of a stick's −1 to 1: `amount` 0 leaves it straight, and 1 gives its cube. */
  expo(amount: Arg): Num {
    return this.asNumber(applying("expo", expo, this, amount));
  }

  /**
   * Reads a curve through `[x, y]` points in ascending order of x, level beyond the first and the last.
   * @example analogIn("X19").lookup([[0.1, 80], [0.4, 20], [0.9, 8]])
   */
  lookup<const Row extends readonly Arg[] = never>(points: Keyframes<Row>): Num {
    const keys = readKeyframes("lookup", points);
    return this.asNumber(composite("lookup", [this, ...keys.shown], () => heldCurve(this, keys)));
  }

  /**
   * Holds the value between 0 and 1, and bends it by an easing.
   * @example open.slew(2).ease("easeInOutSine")
   */
  ease(easing: Easing): Num {
    return this.asNumber(composite("ease", [this], () => ease(this, easing)));
  }
}
