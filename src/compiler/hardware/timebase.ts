import type { Model, Timer } from "../../models/index.js";

/** A timer counts once every `divider` cycles of its clock, and wraps after `counts`. */
export interface Timebase {
  divider: number;
  counts: number;
}

export const MOST_DIVIDER = 65_536;
/** One short of what 16 bits hold, since a duty of 100% needs a compare value above the last count. */
export const MOST_COUNTS = 65_535;
/** A level is exact in float32 up to here. */
const MOST_WIDE_COUNTS = 2 ** 24;
const WORST_ERROR = 0.05;

export function timerNumbered(model: Model, id: number): Timer | undefined {
  return model.timers.find((timer) => timer.id === id);
}

export function hertzOf(timer: Timer, { divider, counts }: Timebase): number {
  return timer.sourceHz / divider / counts;
}

export function keyOf({ divider, counts }: Timebase): string {
  return `${divider}/${counts}`;
}

/** The nearest frequency with nearly the finest steps, or undefined if the timer cannot come within 5%. */
export function timebaseFor(timer: Timer, hz: number): Timebase | undefined {
  const cycles = timer.sourceHz / hz;
  const most = timer.bits === 32 && cycles > MOST_COUNTS * MOST_DIVIDER ? MOST_WIDE_COUNTS : MOST_COUNTS;
  const least = Math.ceil(cycles / most);
  let best: Timebase | undefined;
  let error = WORST_ERROR * cycles;
  for (let divider = least; divider <= Math.min(2 * least - 1, least + 64, MOST_DIVIDER); divider++) {
    const counts = Math.round(cycles / divider);
    const off = Math.abs(counts * divider - cycles);
    if (counts >= 2 && off < error) [best, error] = [{ divider, counts }, off];
  }
  return best;
}

/** The args of the firmware's timer driver. An arg is signed, so the longest periods go below 0. */
export function timerArgs(timer: Timer, { divider, counts }: Timebase): number[] {
  const period = counts - 1;
  return [timer.id, timer.sourceHz / 1e6, divider, period < 2 ** 29 ? period : period - 2 ** 30];
}
