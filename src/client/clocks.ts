import type { Result } from "../api/index.js";
import type { Connection } from "./connection.js";

/** Short enough that a drift of 1% stays small beside a command's life. */
const REFRESH_MS = 2000;
const TRUST_MS = 10_000;

export interface Reading {
  timeMs: number;
  epoch: number;
}

interface Estimate {
  /** What the board's clock read when ours read 0. */
  origin: Promise<Reading>;
  askedAt: number;
  refreshing: boolean;
}

/** Estimates of the boards' clocks. They run behind, never ahead, so a command can only expire early. */
export class Clocks {
  readonly #estimates = new Map<string | undefined, Estimate>();

  /** What the board's clock read when this was called. */
  async now(connection: Connection, board: string | undefined): Promise<Reading> {
    const now = performance.now();
    let estimate = this.#estimates.get(board);
    if (!estimate || now - estimate.askedAt > TRUST_MS) {
      estimate = this.#ask(connection, board);
      this.#estimates.set(board, estimate);
    } else if (now - estimate.askedAt > REFRESH_MS && !estimate.refreshing) {
      estimate.refreshing = true;
      const [old, fresh] = [estimate, this.#ask(connection, board)];
      fresh.origin.then(
        () => this.#estimates.get(board) === old && this.#estimates.set(board, fresh),
        () => {},
      );
    }
    const { timeMs, epoch } = await estimate.origin;
    return { timeMs: timeMs + now, epoch };
  }

  /** After anything that may have restarted a clock. */
  forget(): void {
    this.#estimates.clear();
  }

  #ask(connection: Connection, board: string | undefined): Estimate {
    const origin = connection.request("board.stats", { board }).then((stats) => {
      const { timeMs, epoch } = stats as Result<"board.stats">;
      return { timeMs: timeMs - performance.now(), epoch };
    });
    origin.catch(() => this.#estimates.delete(board));
    return { origin, askedAt: performance.now(), refreshing: false };
  }
}
