/** How far a board's clock is allowed to run slow against ours. */
const DRIFT = 0.02;

/** When the newest values were true, by our clock. Samples that sat in a queue are old, however lately they came. */
export class Freshness {
  #trueAt = Number.NEGATIVE_INFINITY;
  #arrivedAt = 0;
  /** Our clock less the board's, as the quickest samples have shown it. */
  #offset = Number.POSITIVE_INFINITY;

  ageMs(now: number): number {
    return now - this.#trueAt;
  }

  streamed(timeMs: number, now: number): void {
    this.#offset = Math.min(this.#offset + DRIFT * (now - this.#arrivedAt), now - timeMs);
    this.#arrivedAt = now;
    this.#trueAt = Math.max(this.#trueAt, timeMs + this.#offset);
  }

  /** An answer is no older than its question. That also mends the offset after either clock has paused. */
  answered(askedAt: number, timeMs: number): void {
    this.#offset = Math.max(this.#offset, askedAt - timeMs);
    this.#trueAt = Math.max(this.#trueAt, askedAt);
  }
}
