import { type Column, History } from "./history.js";

/** Gaps closer together than this many to a bucket are drawn as one. */
const GAPS_PER_BUCKET = 2;

const EMPTY: Column = { values: new Float32Array(0), since: Number.MAX_SAFE_INTEGER };

export interface Envelope {
  times: number[];
  /** One for each key. Null breaks the line. */
  lines: (number | null)[][];
  gaps: [from: number, to: number][];
}

interface Stretch {
  first: number;
  end: number;
  afterGap: boolean;
}

/** Buckets lie on a fixed grid of time, so that a scrolling line does not shimmer. */
function stretchesOf(history: History, first: number, end: number, bucketMs: number): Stretch[] {
  const stretches: Stretch[] = [];
  let open: Stretch | undefined;
  let bucket = Number.NaN;
  let splits = 0;
  for (let row = first; row < end; row++) {
    const own = Math.floor(history.timeAt(row) / bucketMs);
    const afterGap = row > first && history.gaps[History.slot(row)] === 1;
    if (own !== bucket) splits = 0;
    if (!open || own !== bucket || (afterGap && splits++ < GAPS_PER_BUCKET)) {
      open = { first: row, end: row, afterGap };
      stretches.push(open);
    }
    bucket = own;
    open.end = row + 1;
  }
  return stretches;
}

/** Runs over every tick on screen for every frame, so its inner loop allocates nothing. */
function lineOf({ values, since }: Column, stretches: Stretch[]): (number | null)[] {
  const line: (number | null)[] = [];
  for (const { first, end, afterGap } of stretches) {
    if (afterGap) line.push(null);
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    let rising = true;
    for (let row = Math.max(first, since); row < end; row++) {
      const value = values[History.slot(row)] as number;
      if (!Number.isFinite(value)) continue;
      if (value < low) {
        low = value;
        rising = false;
      }
      if (value > high) {
        high = value;
        rising = true;
      }
    }
    if (low > high) line.push(null, null);
    else line.push(rising ? low : high, rising ? high : low);
  }
  return line;
}

/** Two points a bucket, its lowest and its highest, so that a spike of one tick shows at any zoom. */
export function envelope(
  history: History,
  keys: readonly string[],
  [from, to]: readonly [number, number],
  buckets: number,
): Envelope {
  const first = Math.max(history.first, history.rowAt(from) - 1);
  const end = Math.min(history.end, history.rowAt(to) + 1);
  const stretches = stretchesOf(history, first, end, (to - from) / buckets);
  const times: number[] = [];
  const gaps: Envelope["gaps"] = [];
  for (const { first, end, afterGap } of stretches) {
    const start = history.timeAt(first);
    if (afterGap) {
      gaps.push([history.timeAt(first - 1), start]);
      times.push(start);
    }
    times.push(start, history.timeAt(end - 1));
  }
  return { times, gaps, lines: keys.map((key) => lineOf(history.columns.get(key) ?? EMPTY, stretches)) };
}
