import type { HardwareContext, HardwareLowering } from "../plug.js";

/** The node operators that hardware lowers. */
export const HARDWARE_OPS: readonly string[] = [];
export const OUTPUT_KINDS: readonly string[] = [];

/** Sees all of a graph's hardware at once, before anything is lowered. */
export function planHardware(_context: HardwareContext): HardwareLowering {
  const unknown = (): never => {
    throw new Error("No hardware is known.");
  };
  return { node: unknown, output: unknown };
}
