import type { Board } from "../../client/index.js";
import { messageOf } from "../../common/errors.js";
import type { Values } from "../format.js";
import { codeOf } from "../state/app.js";

/** A value that has waited this long for its turn is no longer what the hand is doing. */
const STALE_MS = 1000;
/** Renewals overlap, so that a long round trip does not let a param time out, but they do not pile up. */
const MOST_RENEWALS = 4;
const RELEASE_RETRY_MS = 250;
const RELEASE_PATIENCE_MS = 30_000;
const PASSING =
  /^(client\.(disconnected|timeout)|board\.(offline|silent|busy|released|claimed)|link\.|api\.rate_limited)/;

/** Carries one control's values to the board at the pace that the link allows. The newest wins. */
export class Sender {
  readonly #board: Board;
  readonly #report: (problem: unknown) => void;
  /** Aborted to recall whatever has not left yet. */
  #unsent = new AbortController();
  #underWay = 0;
  #waiting: { values: Values; since: number } | undefined;
  #held: Values | undefined;
  #renewal: ReturnType<typeof setInterval> | undefined;
  #turn = 0;
  /** Hears when nothing is left to send, with the tick on which the last values took effect, if they did. */
  settled: ((tick: number | undefined) => void) | undefined;

  constructor(board: Board, report: (problem: unknown) => void) {
    this.#board = board;
    this.#report = report;
  }

  send(values: Values): void {
    this.#turn++;
    if (this.#underWay > 0) this.#waiting = { values, since: performance.now() };
    else void this.#dispatch(values);
  }

  /** Sends, and sends again often enough to keep a param with this timeout alive, until `release`. */
  hold(values: Values, timeoutMs: number): void {
    const unchanged = JSON.stringify(values) === JSON.stringify(this.#held);
    this.#held = values;
    if (!unchanged) this.send(values);
    this.#renewal ??= setInterval(
      () => {
        if (!this.#held || this.#underWay >= MOST_RENEWALS) return;
        this.#waiting = undefined;
        void this.#dispatch(this.#held);
      },
      Math.min(1000, timeoutMs / 3),
    );
  }

  /** Ends a hold, if there is one. Resting values are safe however late they come, so they never expire. */
  release(resting: Values): void {
    if (!this.#held) return;
    this.#cancel();
    const turn = this.#turn;
    const deadline = performance.now() + RELEASE_PATIENCE_MS;
    const attempt = async (values: Values): Promise<void> => {
      if (turn !== this.#turn) return;
      try {
        const { tick } = await this.#board.set(values, { expiresMs: Number.POSITIVE_INFINITY });
        if (turn === this.#turn) this.settled?.(tick);
      } catch (error) {
        if (turn === this.#turn) this.settled?.(undefined);
        const [code, entries] = [codeOf(error), Object.entries(values)];
        if (PASSING.test(code) && performance.now() < deadline) setTimeout(attempt, RELEASE_RETRY_MS, values);
        // A set is all or nothing, and a flash may have dropped one param and kept the other as it was held.
        else if (code.startsWith("params.") && entries.length > 1)
          for (const [name, value] of entries) void attempt({ [name]: value });
        else if (code !== "params.unknown") this.#report(`Letting go was not confirmed. ${messageOf(error)}`);
      }
    };
    void attempt(resting);
  }

  /** Drops whatever has not left yet. */
  #cancel(): void {
    this.#turn++;
    clearInterval(this.#renewal);
    this.#held = this.#waiting = this.#renewal = undefined;
    this.#unsent.abort();
    this.#unsent = new AbortController();
    this.#underWay = 0;
  }

  async #dispatch(values: Values): Promise<void> {
    const { signal } = this.#unsent;
    this.#underWay++;
    const result = await this.#board.set(values, { signal }).catch((error: unknown) => {
      if (!signal.aborted) this.#report(error);
    });
    if (signal.aborted || --this.#underWay > 0) return;
    const next = this.#waiting;
    this.#waiting = undefined;
    if (next && performance.now() - next.since < STALE_MS) return this.#dispatch(next.values);
    if (next && !this.#held) this.#report("The link is too slow: the last change was not sent.");
    this.settled?.(result?.tick);
  }
}
