import type { Batch, Board } from "../../client/index.js";
import { codeOf } from "./app.js";

interface Wish {
  /** Node ids mean something in one run only. */
  run: number;
  nodes: string[];
  hz?: number;
  batchMs?: number;
}

const RETRY_MS = 1000;

/** One subscription that follows what is wanted. The old one runs until the new one does, so a change leaves no gap. */
export class Follower {
  readonly #board: Board;
  readonly #take: (batch: Batch) => void;
  readonly #refused: (error: unknown) => void;
  #key: string | undefined;
  #open: AbortController[] = [];

  constructor(board: Board, take: (batch: Batch) => void, refused: (error: unknown) => void) {
    this.#board = board;
    this.#take = take;
    this.#refused = refused;
  }

  want(wish: Wish | undefined): void {
    const key = wish?.nodes.length ? JSON.stringify(wish) : undefined;
    if (key === this.#key) return;
    this.#key = key;
    if (wish && key) this.#subscribe(wish);
    else this.#closeBefore(this.#open.length);
  }

  #subscribe(wish: Wish): void {
    const { run, ...selection } = wish;
    const own = new AbortController();
    this.#open.push(own);
    const retry = (error: unknown): void => {
      if (own.signal.aborted) return;
      if (codeOf(error) === "values.too_many") this.#refused(error);
      else setTimeout(() => this.#open.at(-1) === own && this.#subscribe(wish), RETRY_MS);
    };
    this.#board
      .subscribe((batch) => batch.run === run && this.#take(batch), {
        ...selection,
        signal: own.signal,
        onEnd: retry,
      })
      .catch(retry)
      .finally(() => this.#closeBefore(this.#open.indexOf(own)));
  }

  #closeBefore(count: number): void {
    for (const old of this.#open.splice(0, count)) old.abort();
  }
}
