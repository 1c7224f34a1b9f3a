import { BooleanNode, NumberNode } from "../node.js";
import { type Target, target } from "../output.js";
import { written } from "../term.js";
import { type Failsafe, type PinName, type Pull, settings } from "./shared.js";

export interface DigitalInOptions {
  pull?: Pull;
  /** True while the pin is low, as for a button wired to ground. */
  invert?: boolean;
}

/**
 * True while the pin is high.
 * @example const bumper = digitalIn("X5", { pull: "up", invert: true });
 */
export function digitalIn(pin: PinName, options?: DigitalInOptions): BooleanNode {
  return new BooleanNode(
    written("digitalIn", [], settings("digitalIn", options, ["pull", "invert"], { pin })),
  );
}

export interface DigitalOutOptions {
  /** Pulls the pin low, or lets it go. */
  openDrain?: boolean;
  /** Low while the node is not 0. */
  invert?: boolean;
  /** Off by default, which is the level for 0. */
  failsafe?: Failsafe;
}

/** Drives the pin high while its node is not 0. */
export function digitalOut(pin: PinName, options?: DigitalOutOptions): Target {
  return target("digitalOut", settings("digitalOut", options, ["openDrain", "invert", "failsafe"], { pin }));
}

/** The pin's voltage in 12 bits, from 0 at ground to 1 at 3.3 V. */
export function analogIn(pin: PinName): NumberNode {
  return new NumberNode(written("analogIn", [], { pin }));
}

export interface DacOptions {
  /** Off by default, which is 0 V. */
  failsafe?: Failsafe;
}

/** Drives X5 or X6 with a voltage in 12 bits, from 0 at ground to 1 at 3.3 V. */
export function dac(pin: PinName, options?: DacOptions): Target {
  return target("dac", settings("dac", options, ["failsafe"], { pin }));
}
