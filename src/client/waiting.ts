import { KabukiError } from "../common/errors.js";

export interface WaitOptions {
  /** Rejects with the signal's reason. A command that has been sent may still take effect. */
  signal?: AbortSignal;
  /** Rejects with `client.timeout`. */
  timeoutMs?: number;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Calls `giveUp` on the signal or the timeout. Returns the function that disarms both. */
function watchLimits(
  what: string,
  { signal, timeoutMs = Number.POSITIVE_INFINITY }: WaitOptions,
  giveUp: (reason: unknown) => void,
): () => void {
  signal?.throwIfAborted();
  const abort = (): void => giveUp(signal?.reason);
  const expire = (): void =>
    giveUp(new KabukiError("client.timeout", `Gave up waiting for ${what} after ${timeoutMs} ms.`));
  const timer = timeoutMs > LONGEST_TIMER_MS ? undefined : setTimeout(expire, timeoutMs);
  signal?.addEventListener("abort", abort);
  return () => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  };
}

/** Runs work within the limits. It is told when nobody waits any more, so that it starts nothing new. */
export function within<T>(
  what: string,
  limits: WaitOptions,
  work: (abandoned: AbortSignal) => Promise<T>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const abandon = new AbortController();
    const disarm = watchLimits(what, limits, (reason) => {
      disarm();
      reject(reason);
      abandon.abort(reason);
    });
    work(abandon.signal).finally(disarm).then(resolve, reject);
  });
}
