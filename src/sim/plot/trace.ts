/** Between one and two for each pixel of a full plot. */
const MOST_BUCKETS = 1600;

/** What a run of ticks held. `low` and `high` are over its finite values. */
export interface Bucket {
  first: number;
  last: number;
  low: number;
  high: number;
  /** Whether any value was NaN or infinite. */
  broken: boolean;
}

/** A signal of any length in constant memory. Neighbouring buckets merge as it grows, and keep their extremes. */
export class Trace {
  buckets: Bucket[] = [];
  /** How many ticks a bucket covers. */
  stride = 1;
  #room = 0;

  add(value: number): void {
    if (this.#room === 0) {
      if (this.buckets.length === MOST_BUCKETS) this.#halve();
      this.buckets.push({ first: value, last: value, low: Infinity, high: -Infinity, broken: false });
      this.#room = this.stride;
    }
    this.#room--;
    const bucket = this.buckets[this.buckets.length - 1] as Bucket;
    bucket.last = value;
    if (Number.isFinite(value)) {
      if (value < bucket.low) bucket.low = value;
      if (value > bucket.high) bucket.high = value;
    } else bucket.broken = true;
  }

  #halve(): void {
    this.buckets = Array.from({ length: MOST_BUCKETS / 2 }, (_, index) => {
      const [early, late] = this.buckets.slice(2 * index, 2 * index + 2) as [Bucket, Bucket];
      return {
        first: early.first,
        last: late.last,
        low: Math.min(early.low, late.low),
        high: Math.max(early.high, late.high),
        broken: early.broken || late.broken,
      };
    });
    this.stride *= 2;
  }
}
