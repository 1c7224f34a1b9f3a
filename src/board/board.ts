import { isKabukiError, KabukiError } from "../common/errors.js";
import { Turns } from "../common/turns.js";
import type { GraphDescription } from "../graph/description.js";
import { Command } from "../link/protocol.js";
import { words } from "../link/words.js";
import { BoardFiles } from "./files.js";
import { noGraph, type Remote, SLOW } from "./remote.js";
import { planStore, removeStore } from "./store.js";
import { compileFor } from "./target.js";
import { Tracker } from "./tracker.js";
import type * as types from "./types.js";
import { dropFiles, dropUnusedDrivers, parcelOf, upload } from "./upload.js";

/** Urgent, so that it keeps its place before any later stop. */
const resume = (remote: Remote): Promise<Buffer> =>
  remote.command(Command.Resume, undefined, { urgent: true });

/** The things that can be asked of a board. */
export class ManagedBoard extends Tracker implements types.Board {
  /** For what changes which graph runs. A stop never waits here. */
  readonly #changes = new Turns();
  readonly #handovers = new Turns();
  /** Counted, so that a resume can tell whether a stop came while it waited. */
  #stops = 0;

  async ready(): Promise<void> {
    await this.reach().catch((error: unknown) => {
      throw isKabukiError(error) && isKabukiError(error.cause) ? error.cause : error;
    });
  }

  flash(
    json: unknown,
    { persist = false, progress = () => undefined }: types.FlashOptions = {},
  ): Promise<types.FlashResult> {
    return this.#changes.take(async () => {
      const wasRunning = (await this.#find())?.status.loaded === true && this.summary.state === "running";
      const facts = this.facts;
      // A graph that will be refused must not cost the board the program that it is running.
      let compiled = compileFor(json, facts, this.remote?.graph?.description.pins);
      const before = this.remote;
      const remote = await this.#withFirmware(progress);
      if (!facts || facts.machine !== this.facts?.machine) compiled = compileFor(json, this.facts);

      const parcel = parcelOf(compiled);
      await dropFiles(remote);
      const store = persist ? await planStore(new BoardFiles(remote), parcel, this.summary) : undefined;
      try {
        await upload(remote, parcel, progress, async () => {
          await this.subscriptions.update(parcel.graph);
          // Erasing flash blocks the CPU, so nothing may be left moving.
          if (store) await remote.command(Command.Stop, undefined, SLOW);
        });
        await this.resubscribe();
        await dropUnusedDrivers(remote, parcel);
        await store?.write(progress);
      } finally {
        if (store && !this.stopWanted) await resume(remote).catch(() => undefined);
        await dropFiles(remote);
      }
      return {
        graph: compiled.description.name,
        run: this.summary.run ?? 0,
        state: this.summary.state,
        engine: remote.identity.engine,
        bytes: compiled.image.length,
        interrupted: wasRunning && (persist || remote !== before),
        persisted: persist,
        warnings: [...compiled.warnings, ...(store?.warnings ?? [])],
      };
    });
  }

  uninstall(): Promise<types.UninstallResult> {
    return this.#changes.take(async () => {
      await this.#find();
      const remote = await this.#withFirmware(() => undefined);
      const result = await removeStore(new BoardFiles(remote), this.summary, () =>
        remote.command(Command.Stop, undefined, SLOW),
      );
      this.stopWanted = false;
      await this.presence.connection?.handBack();
      return result;
    });
  }

  unload(): Promise<void> {
    return this.#changes.take(async () => {
      if (await this.reach()) await this.presence.connection?.vacate();
    });
  }

  restart(): Promise<{ run: number }> {
    return this.#changes.take(async () => {
      const remote = await this.#requireFirmware();
      await remote.command(Command.Restart, words(remote.requireGraph().id));
      return { run: this.summary.run ?? 0 };
    });
  }

  async stop(): Promise<void> {
    this.stopWanted = true;
    this.#stops++;
    const remote = this.remote ?? (await this.reach());
    remote?.session.stopAtOnce();
    await remote?.command(Command.Stop, undefined, { urgent: true });
  }

  async resume(): Promise<void> {
    const stops = this.#stops;
    await this.reach();
    await this.#changes.take(async () => {
      const remote = await this.reach();
      // Params that were set before the resume take effect before it.
      await remote?.sets.turns.take(() => undefined);
      if (stops !== this.#stops) {
        throw new KabukiError(
          "board.stopped",
          "The board stays stopped, because a stop came after this resume.",
        );
      }
      this.stopWanted = false;
      if (remote) await resume(remote);
    });
  }

  release(): Promise<void> {
    return this.#handovers.take(() => this.letGo(this.releasedError()));
  }

  async acquire(): Promise<void> {
    await this.#handovers.take(() => this.takeHold());
    await this.ready();
  }

  async stats(): Promise<types.BoardStats> {
    return (await this.#requireFirmware()).stats();
  }

  async describe(): Promise<GraphDescription> {
    return (await this.#requireFirmware()).requireGraph().description;
  }

  async subscribe(selection: types.Selection, listener: types.SampleListener): Promise<types.Subscription> {
    // A subscription waits for a board that is away, as it does when the board goes away later.
    const remote = await this.reach().catch(() => undefined);
    return this.subscriptions.add(selection, listener, remote?.graph);
  }

  async getValues(nodes?: readonly string[]): Promise<types.Sample & { run: number }> {
    const remote = await this.#requireFirmware();
    const runBase = (this.summary.run ?? 0) - remote.status.run;
    const sample = await remote.getValues(nodes);
    return { ...sample, run: runBase + sample.run };
  }

  async setParams(values: Record<string, types.Value>, notAfterMs?: number): Promise<{ tick: number }> {
    return (await this.#requireFirmware()).sets.add(values, notAfterMs);
  }

  async call(module: string, payload: Uint8Array): Promise<Uint8Array> {
    const remote = (await this.reach()) ?? (await this.#changes.take(() => this.#withVacantBoard()));
    return remote.call(module, payload);
  }

  async #requireFirmware(): Promise<Remote> {
    const remote = await this.reach();
    if (!remote) throw noGraph();
    return remote;
  }

  /** Asks once more, since a stored graph may have started on a board that looked idle. */
  async #find(): Promise<Remote | undefined> {
    if (!(await this.reach())) await this.presence.connection?.answers();
    return this.reach();
  }

  /** Only a flash may end someone's own program. */
  async #withVacantBoard(): Promise<Remote> {
    const remote = await this.#find();
    if (remote) return remote;
    if (!this.facts) throw noGraph();
    return this.#withFirmware(() => undefined);
  }

  async #withFirmware(progress: types.Progress): Promise<Remote> {
    // What a driver has leaked stays until the firmware starts afresh. The outputs are at failsafe already.
    const exhausted = this.summary.state === "faulted" && this.summary.detail?.startsWith("MemoryError");
    if (!this.remote?.isCurrent || exhausted) await this.presence.connection?.install(progress);
    const remote = await this.reach();
    if (remote) return remote;
    throw new KabukiError("board.no_start", `The firmware did not start on ${this.summary.port}.`);
  }
}
