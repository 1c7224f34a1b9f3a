import { BLOCK_BYTES, type Entry, type Medium } from "./medium.js";

const ERRNO = { ENOENT: 2, EACCES: 13, EEXIST: 17, ENODEV: 19, EINVAL: 22, ENOSPC: 28 } as const;
const ROOT: Entry = { path: "", folder: true, size: 0, blocks: [] };

/** Reaches Python as an OSError. */
export class FileError extends Error {
  readonly errno: number;

  constructor(code: keyof typeof ERRNO, path: string) {
    super(`${code}: ${path}`);
    this.errno = ERRNO[code];
  }
}

const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/**
 * A filesystem that writes in the order that FAT does, and ignores letter case. Paths have no leading slash.
 * Data goes straight to its blocks; a file's new size and blocks reach the directory on `commit`.
 */
export class Volume {
  #growing = new Map<string, Entry>();

  constructor(readonly medium: Medium) {}

  find(path: string): Entry | undefined {
    const key = path.toLowerCase();
    return path ? (this.#growing.get(key) ?? this.medium.directory.get(key)) : ROOT;
  }

  entry(path: string, folder?: boolean): Entry {
    const entry = this.find(path);
    if (!entry || (folder !== undefined && entry.folder !== folder)) throw new FileError("ENOENT", path);
    return entry;
  }

  list(path: string): Entry[] {
    this.entry(path, true);
    return [...this.medium.directory]
      .filter(([key]) => parentOf(key) === path.toLowerCase())
      .map(([, entry]) => entry);
  }

  freeBlocks(): number[] {
    const entries = [...this.medium.directory.values(), ...this.#growing.values()];
    const used = new Set(entries.flatMap((entry) => entry.blocks));
    return Array.from({ length: this.medium.geometry.blocks }, (_, index) => index).filter(
      (index) => !used.has(index),
    );
  }

  #checkName(path: string): void {
    this.entry(parentOf(path), true);
    if (/["*:<>?|]/.test(path)) throw new FileError("EINVAL", path);
  }

  /** Makes an empty file, in place of any that is there, or a folder. */
  create(path: string, folder: boolean): void {
    const old = this.find(path);
    this.#checkName(path);
    if (old && (folder || old.folder)) throw new FileError(folder ? "EEXIST" : "EACCES", path);
    this.#growing.delete(path.toLowerCase());
    const entry = { path: old?.path ?? path, folder, size: 0, blocks: [] };
    this.medium.changeDirectory((directory) => directory.set(path.toLowerCase(), entry));
    if (folder) this.medium.sync();
  }

  read(path: string): Buffer {
    const { blocks, size } = this.entry(path, false);
    return Buffer.concat(blocks.map((index) => this.medium.block(index))).subarray(0, size);
  }

  write(path: string, bytes: Uint8Array, offset: number): void {
    const entry = structuredClone(this.entry(path, false));
    const end = offset + bytes.length;
    const needed = Math.max(0, Math.ceil(end / BLOCK_BYTES) - entry.blocks.length);
    const fresh = needed ? this.freeBlocks().slice(0, needed) : [];
    if (fresh.length < needed) throw new FileError("ENOSPC", path);
    entry.blocks = entry.blocks.concat(fresh);
    entry.size = Math.max(entry.size, end);
    this.#growing.set(path.toLowerCase(), entry);
    for (let at = offset; at < end; at += BLOCK_BYTES - (at % BLOCK_BYTES)) {
      const index = entry.blocks[Math.floor(at / BLOCK_BYTES)] ?? 0;
      const block = this.medium.block(index).slice();
      block.set(
        bytes.subarray(at - offset, at - offset + BLOCK_BYTES - (at % BLOCK_BYTES)),
        at % BLOCK_BYTES,
      );
      this.medium.writeBlock(index, block);
    }
  }

  /** What closing or flushing a file does. */
  commit(path: string): void {
    const key = path.toLowerCase();
    const entry = this.#growing.get(key);
    if (entry) this.medium.changeDirectory((directory) => directory.set(key, entry));
    this.#growing.delete(key);
    this.medium.sync();
  }

  remove(path: string): void {
    if (this.entry(path).folder && (!path || this.list(path).length > 0)) throw new FileError("EACCES", path);
    this.#growing.delete(path.toLowerCase());
    this.medium.changeDirectory((directory) => directory.delete(path.toLowerCase()));
    this.medium.sync();
  }

  /** A file in the way is deleted first, as a step of its own. */
  rename(from: string, to: string): void {
    const old = from.toLowerCase();
    this.entry(from);
    this.#checkName(to);
    if (!from || to.toLowerCase().startsWith(`${old}/`)) throw new FileError("EINVAL", to);
    if (this.find(to) && to.toLowerCase() !== old) this.remove(to);
    this.medium.changeDirectory((directory) => {
      for (const [key, entry] of [...directory]) {
        if (key !== old && !key.startsWith(`${old}/`)) continue;
        const path = to + entry.path.slice(old.length);
        directory.delete(key);
        directory.set(path.toLowerCase(), { ...entry, path });
      }
    });
    this.medium.sync();
  }

  /** Makes a whole file, and the folders that lead to it. */
  put(path: string, contents: string | Uint8Array): void {
    const parts = path.split("/");
    for (let depth = 1; depth < parts.length; depth++) {
      const folder = parts.slice(0, depth).join("/");
      if (!this.find(folder)) this.create(folder, true);
    }
    this.create(path, false);
    this.write(path, Buffer.from(contents), 0);
    this.commit(path);
  }

  /** Returns false if no filesystem is left. */
  losePower(): boolean {
    this.#growing = new Map();
    return this.medium.losePower();
  }
}
