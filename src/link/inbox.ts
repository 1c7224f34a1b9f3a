/** More than any board prints in answer to one request. Beyond it, the oldest bytes go. */
const MOST_BYTES = 1 << 18;

export interface Patience {
  /** The longest silence. */
  gapMs: number;
  /** The longest wait in all, since a chatty board never falls silent. */
  totalMs: number;
}

/** Bytes that have arrived and not been read, one character each, for one reader at a time. */
export class Inbox {
  text = "";
  /** Whether bytes have been lost since `clear`. */
  overflowed = false;
  #failure: Error | undefined;
  #wake: (() => void) | undefined;

  add(bytes: Uint8Array): void {
    this.text += Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    if (this.text.length > MOST_BYTES) {
      this.text = this.text.slice(-MOST_BYTES / 2);
      this.overflowed = true;
    }
    this.#wake?.();
  }

  /** Rejects the wait in progress, and every later one. */
  fail(error: Error): void {
    this.#failure ??= error;
    this.#wake?.();
  }

  clear(): void {
    this.text = "";
    this.overflowed = false;
  }

  take(count: number = this.text.length): string {
    const taken = this.text.slice(0, count);
    this.text = this.text.slice(count);
    return taken;
  }

  /** False if patience ran out first. */
  async until(holds: (text: string) => boolean, { gapMs, totalMs }: Patience): Promise<boolean> {
    const deadline = performance.now() + totalMs;
    for (let heard = true; ; ) {
      if (this.#failure) throw this.#failure;
      if (holds(this.text)) return true;
      const left = deadline - performance.now();
      if (!heard || left <= 0) return false;
      heard = await this.#arrival(Math.min(gapMs, left));
    }
  }

  #arrival(withinMs: number): Promise<boolean> {
    return new Promise((resolve) => {
      // After a stall, timers fire before input is read: what came meanwhile gets one turn to show.
      const timer = setTimeout(() => setImmediate(resolve, false), withinMs);
      this.#wake = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }
}
