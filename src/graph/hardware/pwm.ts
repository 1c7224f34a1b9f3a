import { isRecord, mistake } from "../checks.js";
import { type Target, target } from "../output.js";
import { type Arg, isTerm } from "../term.js";
import { SERVO_OPTIONS } from "./servo-range.js";
import { type Failsafe, type PinName, settings } from "./shared.js";

export interface ServoOptions {
  /** The angle is first held from `min` to `max` degrees. */
  min?: number;
  max?: number;
  /** Degrees that are then added, to centre the horn. */
  trim?: number;
  /** Then turns it the other way. */
  invert?: boolean;
  /** Last, the pulse is held within these: 640 and 2420 µs by default. */
  minUs?: number;
  maxUs?: number;
  /** Holds by default. `"off"` stops the pulses, which lets most servos go limp. */
  failsafe?: Failsafe;
}

/**
 * A hobby servo on any timer pin. It takes degrees: 0 is a pulse of 1500 µs, and each 90 adds 970 µs.
 * @example hip.to(servo("X1", { min: -45, max: 45, trim: 2 }))
 */
export function servo(pin: PinName, options?: ServoOptions): Target {
  return target("servo", settings("servo", options, SERVO_OPTIONS, { pin }));
}

export interface PwmOptions {
  /** In Hz, 1000 by default. A node is held from 1 Hz to 1 MHz, and at 0 or below it silences the pin. */
  freq?: Arg;
  /** The duty is the part of each period for which the pin is low. */
  invert?: boolean;
  /** The timer to use, where the compiler should not choose. */
  timer?: number;
  /** Off by default, which is a duty of 0. */
  failsafe?: Failsafe;
}

/**
 * Pulse-width modulation. It takes a duty from 0 to 1.
 * @example volume.to(pwm("X1", { freq: pitch }))
 */
export function pwm(pin: PinName, options?: PwmOptions): Target {
  const given = settings("pwm", options, ["freq", "invert", "timer", "failsafe"], { pin });
  const freq = options?.freq;
  return isTerm(freq) ? target("pwm", { ...given, freq: undefined }, [freq]) : target("pwm", given);
}

export type MotorOptions = (
  | {
      /** Pulses with the speed. */
      pwm: PinName;
      /** High for forward. */
      dir: PinName;
    }
  | {
      /** Pulses for forward. */
      a: PinName;
      /** Pulses for reverse. */
      b: PinName;
    }
) & {
  /** In Hz, 20,000 by default. */
  freq?: number;
  /** Turns the other way. */
  invert?: boolean;
  /** Off by default. */
  failsafe?: Failsafe;
};

/**
 * A DC motor on an H-bridge. It takes a speed from −1 to 1, and rests for a tick before it reverses.
 * @example throttle.to(motor({ pwm: "X1", dir: "X2" }))
 */
export function motor(options: MotorOptions, ...more: never[]): Target {
  // Other outputs take their options second, and an `invert` that was passed over would run the robot backwards.
  if (more.some(isRecord)) {
    throw mistake(
      "graph.bad_value",
      "motor takes one object. Put the options beside the pins: motor({ a, b, invert: true }).",
      "caller",
    );
  }
  return target("motor", settings("motor", options, ["pwm", "dir", "a", "b", "freq", "invert", "failsafe"]));
}
