import { type FSWatcher, watch } from "node:fs";
import { dirname } from "node:path";
import { type LoadedGraph, type LoadOptions, load } from "./load.js";
import { Runner } from "./runner.js";
import { Sources } from "./sources.js";

/** Lets an editor finish a save that takes several steps. */
const SETTLE_MS = 15;
/** Catches what folder events miss: network drives, and folders that were replaced or do not exist yet. */
const POLL_MS = 250;

export interface GraphListener {
  /** The next load waits for this to settle. */
  loaded(loaded: LoadedGraph): void | Promise<void>;
  failed(error: unknown): void;
}

/** Loads a graph file at once, and again whenever it or a file that it imports is saved. */
export class GraphWatcher {
  readonly #path: string;
  readonly #listener: GraphListener;
  readonly #options: Omit<LoadOptions, "signal">;
  readonly #poll = setInterval(() => this.#noticeChange(), POLL_MS);
  #folders: FSWatcher[] = [];
  #sources = new Sources();
  #current = new AbortController();
  #work: Promise<void> = Promise.resolve();
  #settling: NodeJS.Timeout | undefined;
  #spare: Runner | undefined;

  constructor(path: string, listener: GraphListener, options: Omit<LoadOptions, "signal"> = {}) {
    this.#path = path;
    this.#listener = listener;
    this.#options = options;
    this.#reload();
  }

  async close(): Promise<void> {
    clearInterval(this.#poll);
    clearTimeout(this.#settling);
    this.#current.abort();
    this.#watchFolders([]);
    this.#spare?.close();
    await this.#work;
  }

  #noticeChange(): void {
    if (this.#settling || !this.#sources.changed()) return;
    this.#settling = setTimeout(() => {
      this.#settling = undefined;
      this.#reload();
    }, SETTLE_MS);
  }

  /** A newer save ends the load before it, so mending an endless loop takes effect at once. */
  #reload(): void {
    this.#current.abort();
    this.#current = new AbortController();
    this.#sources = new Sources();
    const [sources, { signal }] = [this.#sources, this.#current];
    this.#work = this.#work.then(() => this.#load(sources, signal));
  }

  async #load(sources: Sources, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    try {
      const loaded = await load(this.#path, sources, () => this.#takeRunner(), { ...this.#options, signal });
      if (!signal.aborted) await this.#listener.loaded(loaded);
    } catch (error) {
      // A file caught half saved is no mistake of the user's.
      if (!signal.aborted && !sources.changed()) this.#listener.failed(error);
    }
    if (signal.aborted) return;
    this.#watchFolders(sources.paths);
    this.#noticeChange();
    this.#spare ??= new Runner();
  }

  #takeRunner(): Runner {
    const runner = this.#spare ?? new Runner();
    this.#spare = undefined;
    return runner;
  }

  /** Folders and not files, because many editors save by renaming a new file over the old one. */
  #watchFolders(paths: string[]): void {
    for (const folder of this.#folders) folder.close();
    this.#folders = [...new Set(paths.map((path) => dirname(path)))].flatMap((folder) => {
      try {
        const watcher = watch(folder, () => this.#noticeChange());
        return watcher.on("error", () => watcher.close());
      } catch {
        return [];
      }
    });
  }
}
