import { isKabukiError, KabukiError } from "../common/errors.js";
import { Turns } from "../common/turns.js";
import type { LoadedGraph } from "./loaded-graph.js";
import type { Value } from "./types.js";

const MOST_WAITING = 2000;

type Send = (values: Record<string, Value>, notAfterMs: number | undefined) => Promise<{ tick: number }>;

interface WaitingSet {
  values: Record<string, Value>;
  notAfterMs: number | undefined;
  triggers: string[];
  resolve(result: { tick: number }): void;
  reject(error: unknown): void;
}

/**
 * Sends params one request at a time, so that a retry cannot overtake a later value. Sets that had to wait share
 * a request: otherwise a script that is faster than the link would drive the robot ever further in the past.
 */
export class ParamSets {
  readonly turns = new Turns();
  readonly #graph: () => LoadedGraph;
  readonly #send: Send;
  readonly #waiting: WaitingSet[] = [];

  constructor(graph: () => LoadedGraph, send: Send) {
    this.#graph = graph;
    this.#send = send;
  }

  add(values: Record<string, Value>, notAfterMs: number | undefined): Promise<{ tick: number }> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.length >= MOST_WAITING) {
        throw new KabukiError(
          "board.busy",
          `${MOST_WAITING} param changes are waiting. Send them more slowly.`,
        );
      }
      // A later set may overwrite a bad value, which must be refused all the same.
      const graph = this.#graph();
      graph.encodeParams(values);
      const triggers = graph.description.params.flatMap(({ name, trigger }) =>
        trigger && Object.hasOwn(values, name) ? [name] : [],
      );
      this.#waiting.push({ values, notAfterMs, triggers, resolve, reject });
      void this.turns.take(() => this.#sendTogether(this.#takeGroup()));
    });
  }

  /** A trigger fires once for each request, so one that is set again starts the next group. */
  #takeGroup(): WaitingSet[] {
    const seen = new Set<string>();
    const end = this.#waiting.findIndex(({ triggers }) =>
      triggers.some((name) => seen.has(name) || !seen.add(name)),
    );
    return this.#waiting.splice(0, end < 0 ? this.#waiting.length : end);
  }

  async #sendTogether(sets: WaitingSet[]): Promise<void> {
    if (sets.length === 0) return;
    try {
      const values = Object.fromEntries(sets.flatMap((set) => Object.entries(set.values)));
      const result = await this.#send(
        values,
        Math.min(...sets.map(({ notAfterMs }) => notAfterMs ?? Infinity)),
      );
      for (const { resolve } of sets) resolve(result);
    } catch (error) {
      if (sets.length === 1 || !isKabukiError(error) || !error.code.startsWith("params.")) {
        for (const { reject } of sets) reject(error);
        return;
      }
      // Nothing was set, and not all of them need be to blame.
      const older = sets.splice(0, sets.length >> 1);
      await this.#sendTogether(older);
      await this.#sendTogether(sets);
    }
  }
}
