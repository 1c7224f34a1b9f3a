import type { Board } from "../board/types.js";
import { KabukiError } from "../common/errors.js";
import type { Peer } from "./peer.js";

/** Who has sole control of which board. */
export class Claims {
  readonly #holders = new Map<Board, Peer>();
  readonly #probes = new WeakMap<Peer, Promise<void>>();
  readonly #changed: (board: Board) => void;

  constructor(changed: (board: Board) => void) {
    this.#changed = changed;
  }

  has(board: Board): boolean {
    return this.#holders.has(board);
  }

  check(board: Board, peer: Peer | undefined): void {
    const holder = this.#holders.get(board);
    if (holder === undefined || holder === peer) return;
    throw new KabukiError(
      "board.claimed",
      `Another client has claimed ${board.summary.id}. Wait until it unclaims or disconnects. You can still stop the board.`,
    );
  }

  async claim(board: Board, peer: Peer): Promise<void> {
    const holder = this.#holders.get(board);
    if (holder === peer) return;
    // The holder may be this very script's dead connection, so find out before refusing.
    if (holder) await this.#probe(holder);
    this.check(board, peer);
    if (peer.silent)
      throw new KabukiError("board.claim_lapsed", "This connection has stopped answering pings.");
    this.#holders.set(board, peer);
    this.#changed(board);
  }

  unclaim(board: Board, peer: Peer): void {
    this.check(board, peer);
    if (this.#holders.delete(board)) this.#changed(board);
  }

  lapse(peer: Peer): void {
    for (const [board, holder] of this.#holders) if (holder === peer) this.unclaim(board, peer);
  }

  /** Resolves once the holder has answered, or its claims have lapsed. */
  #probe(holder: Peer): Promise<void> {
    const probe =
      this.#probes.get(holder) ??
      new Promise<void>((resolve) => {
        const settle = (): void => {
          holder.off("heard", settle).off("silent", settle);
          this.#probes.delete(holder);
          resolve();
        };
        holder.on("heard", settle).on("silent", settle).ping();
      });
    this.#probes.set(holder, probe);
    return probe;
  }
}
