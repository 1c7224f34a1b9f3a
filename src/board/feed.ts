import { type LoadedGraph, type Probe, readingOf } from "./loaded-graph.js";
import type { SampleBatch, SampleListener, Selection, Value } from "./types.js";

const LONGEST_STRIDE = 0xffff;

/** A feed's probes, each with where its value lies in a stream's frames. */
export type Tap = { probe: Probe; offset: number }[];

/** The samples of one selection, made once for all who asked for it. */
export class Feed {
  readonly selection: Selection;
  readonly listeners = new Set<SampleListener>();
  /** Subscriptions that are being set up. */
  joining = 0;
  #batch: SampleBatch | undefined;
  #run: number | undefined;
  #nextTick = 0;

  constructor(selection: Selection) {
    this.selection = selection;
  }

  get namesAnId(): boolean {
    return this.selection.nodes?.some((name) => name.startsWith("#")) ?? false;
  }

  /** Every how many ticks it takes a sample. */
  strideOn(graph: LoadedGraph): number {
    const { rate } = graph.description;
    return Math.min(LONGEST_STRIDE, Math.max(1, Math.ceil(rate / (this.selection.hz ?? rate) - 1e-9)));
  }

  /** Gaps are worked out from the ticks, so they count what the board dropped and what the link lost alike. */
  add(run: number, tick: number, timeMs: number, stride: number, tap: Tap, frame: Buffer): void {
    if (run !== this.#run) {
      if (run < (this.#run ?? 0)) return;
      this.flush();
      this.#nextTick = this.#run === undefined ? tick : 0;
      this.#run = run;
    }
    if (tick < this.#nextTick) return;
    const dropped = Math.floor((tick - this.#nextTick) / stride);
    this.#nextTick += (dropped + 1) * stride;
    if (dropped > 0) this.flush();
    const values: Record<string, Value> = {};
    for (const { probe, offset } of tap) values[probe.name] = readingOf(probe, frame.readFloatLE(offset));
    this.#batch ??= { run, dropped, samples: [] };
    this.#batch.samples.push({ tick, timeMs, values });
  }

  flush(): void {
    const batch = this.#batch;
    this.#batch = undefined;
    if (batch) for (const listener of [...this.listeners]) listener.samples(batch);
  }
}
