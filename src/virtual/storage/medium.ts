export const BLOCK_BYTES = 512;

export interface Entry {
  /** The path as it was first spelt. */
  path: string;
  folder: boolean;
  size: number;
  blocks: number[];
}

/** By path in lower case. */
export type Directory = Map<string, Entry>;

export interface Geometry {
  blocks: number;
  /** Which sector holds a block of data. Sector 0 holds the directory and the allocation table. */
  sectorOf(block: number): number;
  /** How long after a write the cached sector is erased, and how long until it is rewritten. */
  eraseAfterMs: number;
  rewriteAfterMs: number;
}

export type Step = "write" | "erase" | "rewrite";

const ERASED = new Uint8Array(BLOCK_BYTES).fill(0xff);

/** Storage behind a cache of one sector. What Python sees is `directory` and `block`; a cut keeps less. */
export class Medium {
  directory: Directory = new Map();
  #blocks = new Map<number, Uint8Array>();
  /** Undefined while sector 0 is erased. */
  #storedDirectory: Directory | undefined = new Map();
  readonly #storedBlocks = new Map<number, Uint8Array>();
  #dirty: { sector: number; since: number; writtenAt: number } | undefined;

  /** `step` is called before each step, and throws to cut the power there. */
  constructor(
    readonly geometry: Geometry,
    private readonly step: (step: Step) => void,
  ) {}

  block(index: number): Uint8Array {
    return this.#blocks.get(index) ?? ERASED;
  }

  writeBlock(index: number, bytes: Uint8Array): void {
    this.#touch(this.geometry.sectorOf(index));
    this.#blocks.set(index, bytes);
  }

  changeDirectory(change: (directory: Directory) => void): void {
    this.#touch(0);
    change(this.directory);
  }

  #touch(sector: number): void {
    if (this.#dirty?.sector !== sector) this.sync();
    this.#passTime();
    this.step("write");
    this.#dirty = { sector, since: this.#dirty?.since ?? performance.now(), writtenAt: performance.now() };
  }

  sync(): void {
    this.#passTime();
    if (!this.#dirty) return;
    const { sector } = this.#dirty;
    this.step("erase");
    this.#erase(sector);
    this.step("rewrite");
    this.#rewrite(sector);
  }

  /** Does what the board would have done in the background by now. */
  #passTime(): void {
    if (!this.#dirty) return;
    const { sector, since, writtenAt } = this.#dirty;
    if (performance.now() - since >= this.geometry.eraseAfterMs) this.#erase(sector);
    if (performance.now() - writtenAt >= this.geometry.rewriteAfterMs) this.#rewrite(sector);
  }

  #erase(sector: number): void {
    if (sector === 0) this.#storedDirectory = undefined;
    for (const index of this.#storedBlocks.keys()) {
      if (this.geometry.sectorOf(index) === sector) this.#storedBlocks.delete(index);
    }
  }

  #rewrite(sector: number): void {
    if (sector === 0) this.#storedDirectory = structuredClone(this.directory);
    for (const [index, bytes] of this.#blocks) {
      if (this.geometry.sectorOf(index) === sector) this.#storedBlocks.set(index, bytes);
    }
    this.#dirty = undefined;
  }

  /** Returns false if no filesystem is left. */
  losePower(): boolean {
    this.#passTime();
    this.#dirty = undefined;
    this.#blocks = new Map(this.#storedBlocks);
    this.directory = structuredClone(this.#storedDirectory) ?? new Map();
    return this.#storedDirectory !== undefined;
  }
}
