import { StatusFlag, WRAP } from "../link/protocol.js";

export const STATUS_BYTES = 48;

/** What the board says of itself in each heartbeat, and after each change. */
export interface Status {
  /** Counts reports, so that one that is repeated or overtaken can be told. */
  serial: number;
  loaded: boolean;
  stopped: boolean;
  faulted: boolean;
  graphId: number;
  run: number;
  /** Ticks done in this run, which is also the number of the next. */
  ticks: number;
  timeMs: number;
  overruns: number;
  dropped: number;
  /** Time spent in ticks. It wraps. */
  busyUs: number;
  worstUs: number;
}

export function parseStatus(bytes: Buffer): Status {
  const word = (index: number): number => bytes.readUInt32LE(4 * index);
  return {
    serial: word(0),
    loaded: (word(1) & StatusFlag.Loaded) !== 0,
    stopped: (word(1) & StatusFlag.Stopped) !== 0,
    faulted: (word(1) & StatusFlag.Faulted) !== 0,
    graphId: word(2),
    run: word(3),
    ticks: word(4) + word(5) * WRAP,
    timeMs: word(6) + word(7) * WRAP,
    overruns: word(8),
    dropped: word(9),
    busyUs: word(10),
    worstUs: word(11),
  };
}

export function wrap(count: number): number {
  return ((count % WRAP) + WRAP) % WRAP;
}

/** The count nearest to `near` that the board would show as `wrapped`. */
export function unwrap(wrapped: number, near: number): number {
  return near + wrap(wrapped - near + WRAP / 2) - WRAP / 2;
}

export interface Pace {
  achievedHz: number;
  keepingRate: boolean;
  meanTickUs: number;
}

const WINDOW_MS = 1000;
/** A graph that misses more of its ticks than this is not keeping its rate. */
const TOLERATED_MISSES = 0.05;

/** The last second or so of one run. */
export class PaceWindow {
  #reports: Status[] = [];

  add(status: Status): void {
    const last = this.#reports.at(-1);
    if (last?.run !== status.run || last.stopped !== status.stopped) this.#reports = [];
    this.#reports.push(status);
    while (status.timeMs - (this.#reports[1]?.timeMs ?? status.timeMs) >= WINDOW_MS) this.#reports.shift();
  }

  get pace(): Pace {
    const [first, last] = [this.#reports[0], this.#reports.at(-1)];
    if (!first || !last) return { achievedHz: 0, keepingRate: true, meanTickUs: 0 };
    const ticks = last.ticks - first.ticks;
    const missed = wrap(last.overruns - first.overruns);
    const tenths = (value: number): number => (Number.isFinite(value) ? Math.round(value * 10) / 10 : 0);
    return {
      achievedHz: tenths((1000 * ticks) / (last.timeMs - first.timeMs)),
      keepingRate: missed <= TOLERATED_MISSES * (ticks + missed),
      meanTickUs: tenths(wrap(last.busyUs - first.busyUs) / ticks),
    };
  }
}
