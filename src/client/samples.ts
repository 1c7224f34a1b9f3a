import type { Notifications } from "../api/index.js";
import { KabukiError } from "../common/errors.js";
import type { Values } from "./names.js";
import type { Stream } from "./streams.js";

export interface Sample<V = Values> {
  /** Counts from 0 in each run. */
  tick: number;
  /** The board's clock. */
  timeMs: number;
  values: V;
}

export interface Batch<V = Values> {
  board: string;
  /** Changes whenever a graph starts or is replaced. */
  run: number;
  /** Samples missed between the batch before and this one. */
  dropped: number;
  samples: Sample<V>[];
}

interface Selection {
  board: string | undefined;
  nodes: readonly string[] | undefined;
  hz: number | undefined;
  batchMs: number | undefined;
}

/** A subscription to values that accounts for what happened while the client was away. */
export function valueStream(
  params: Selection,
  deliver: (batch: Batch) => void,
  ended: (error: KabukiError) => void,
): Stream<Notifications["values"]> {
  const { nodes, hz } = params;
  let last: { run: number; sample: Sample } | undefined;
  const data = ({ board, run, dropped, samples }: Notifications["values"], renewed: boolean): void => {
    const [first] = samples;
    if (!first) return;
    let missed = dropped;
    if (renewed && last?.run === run && first.tick > last.sample.tick) {
      const paced = hz
        ? Math.round(((first.timeMs - last.sample.timeMs) * hz) / 1000)
        : Number.POSITIVE_INFINITY;
      missed = Math.max(dropped, Math.min(first.tick - last.sample.tick, paced) - 1);
    } else if (renewed && nodes?.some((name) => name.startsWith("#"))) {
      ended(
        new KabukiError(
          "values.ended",
          "The graph may have changed while the client was away, and its node ids with it.",
        ),
      );
      return;
    }
    last = { run, sample: samples.at(-1) ?? first };
    deliver({ board, run, dropped: missed, samples });
  };
  return { method: "values.subscribe", params, data, ended };
}

/** Batches that wait for a slow loop. Past the limit the oldest go, and are counted. */
export class Backlog {
  readonly #limit: number;
  readonly #batches: Batch[] = [];
  #samples = 0;
  #failure: { reason: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(limit: number) {
    this.#limit = limit;
  }

  push(batch: Batch): void {
    this.#batches.push(batch);
    this.#samples += batch.samples.length;
    while (this.#samples > this.#limit) {
      const [oldest, next] = this.#batches;
      if (!oldest || !next) break;
      next.dropped += oldest.dropped + oldest.samples.length;
      this.#take();
    }
    this.#wake?.();
  }

  fail(reason: unknown): void {
    this.#failure ??= { reason };
    this.#wake?.();
  }

  /** Rejects with the failure, once the batches that came before it are gone. */
  async next(): Promise<Batch> {
    for (;;) {
      const batch = this.#take();
      if (batch) return batch;
      if (this.#failure) throw this.#failure.reason;
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    }
  }

  #take(): Batch | undefined {
    const batch = this.#batches.shift();
    this.#samples -= batch?.samples.length ?? 0;
    return batch;
  }
}
