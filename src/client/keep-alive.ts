import type { KabukiError } from "../common/errors.js";
import { callSafely } from "./events.js";
import type { Values } from "./names.js";
import type { Session } from "./session.js";

export interface KeepAliveOptions {
  /** By default, a third of the shortest `timeoutMs` among the params, and 1 s at most. */
  everyMs?: number;
  /** Stops it. */
  signal?: AbortSignal;
  /** Hears each renewal that failed. The next is tried all the same. */
  onError?: (error: KabukiError) => void;
}

export interface KeepAlive<V = Values> {
  /** Sets new values now, and keeps those alive too. Values that are refused are not kept. */
  set(values: Partial<V>): Promise<{ tick: number }>;
  /** Lets the params time out. */
  stop(): void;
}

const SLOWEST_MS = 1000;
/** Renewals overlap, so that a long round trip does not stretch the gap between them, but they do not pile up. */
const MOST_UNDER_WAY = 8;

export async function keepAlive(
  session: Session,
  board: string | undefined,
  initial: Values,
  { everyMs, signal, onError }: KeepAliveOptions,
): Promise<KeepAlive> {
  const { params } = await session.call("graph.describe", { board }, { signal });
  const send = (values: Values) => session.call("params.set", { board, values }, { signal });
  /** Oldest first, so the newest wins. The first holds what the board has accepted. */
  const layers = [{ ...initial }];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let stopped = false;
  let underWay = 0;

  const current = (): Values => Object.assign({}, ...layers);
  const schedule = (): void => {
    const values = current();
    const thirds = params.flatMap(({ name, timeoutMs }) =>
      name in values && timeoutMs ? [timeoutMs / 3] : [],
    );
    clearTimeout(timer);
    if (!stopped) timer = setTimeout(renew, everyMs ?? Math.min(SLOWEST_MS, ...thirds));
  };
  const renew = (): void => {
    if (session.ended || signal?.aborted) return;
    schedule();
    if (underWay >= MOST_UNDER_WAY) return;
    underWay++;
    send(current())
      .catch((error) => stopped || session.ended || signal?.aborted || callSafely(onError, error))
      .finally(() => underWay--);
  };

  await send(initial);
  schedule();
  return {
    async set(values) {
      const layer = { ...values } as Values;
      layers.push(layer);
      schedule();
      let keep = true;
      try {
        return await send(current());
      } catch (error) {
        // After any other failure, renewing the older values would be the worse mistake.
        keep = !/^(params\.(?!expired)|api\.invalid)/.test((error as KabukiError).code);
        throw error;
      } finally {
        layers.splice(layers.indexOf(layer), 1);
        if (keep) Object.assign(layers[0] ?? {}, layer);
      }
    },
    stop() {
      stopped = true;
      clearTimeout(timer);
    },
  };
}
