import { LIMITS } from "../api/index.js";
import { KabukiError } from "../common/errors.js";

/** Allows so many things a second, and up to a second's worth at once. */
export class Allowance {
  readonly #perSecond: number;
  #left: number;
  #filledAt = performance.now();

  constructor(perSecond: number) {
    this.#perSecond = this.#left = perSecond;
  }

  take(): boolean {
    const now = performance.now();
    this.#left = Math.min(this.#perSecond, this.#left + ((now - this.#filledAt) * this.#perSecond) / 1000);
    this.#filledAt = now;
    if (this.#left < 1) return false;
    this.#left--;
    return true;
  }
}

/** Holds one client to its rate, and bounds the memory that its unanswered calls take. */
export class Budget {
  readonly #rate = new Allowance(LIMITS.callsPerSecond);
  #unanswered = 0;

  async spend<T>(bytes: number, work: () => T | Promise<T>): Promise<T> {
    const weight = 1 + Math.floor(bytes / LIMITS.bytesPerCall);
    if (this.#unanswered + weight > LIMITS.unansweredCalls) {
      throw new KabukiError(
        "api.rate_limited",
        "Too many calls are unanswered. Wait for replies, then send more.",
      );
    }
    if (!this.#rate.take()) {
      throw new KabukiError(
        "api.rate_limited",
        `The limit is ${LIMITS.callsPerSecond} calls a second. Slow down.`,
      );
    }
    this.#unanswered += weight;
    try {
      return await work();
    } finally {
      this.#unanswered -= weight;
    }
  }
}
