import { statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText } from "../common/encoding.js";
import { KabukiError, type SourceLocation } from "../common/errors.js";
import { readUserFile, shortPath } from "../common/files.js";

export const MOST_MEBIBYTES = 16;
const LONGEST_LINE = 200;

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  } catch {
    return "missing";
  }
}

/** The files that one load depends on, as they were when it read them. */
export class Sources {
  readonly #stamps = new Map<string, string>();
  readonly #lines = new Map<string, string[]>();

  /** The files that were read. */
  get files(): string[] {
    return [...this.#lines.keys()];
  }

  /** Every path that matters, missing files included. */
  get paths(): string[] {
    return [...this.#stamps.keys()];
  }

  /** Notes that a change to this path, which need not exist, could change the outcome. */
  dependOn(path: string): void {
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  changed(): boolean {
    return [...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  async read(path: string): Promise<string> {
    this.dependOn(path);
    const text = decodeText(await readUserFile(path, MOST_MEBIBYTES));
    // An image need hold no zero, but its version, near the start, is a control character.
    if (text.includes("\0") || [...text.slice(0, 3)].some((character) => character < "\t")) {
      throw new KabukiError(
        "load.not_text",
        `${shortPath(path)} is not text. If it is compiled bytecode, name the graph's .ts or .json file instead; ` +
          "only `kabuki compile FILE --disasm` reads bytecode.",
      );
    }
    this.#lines.set(path, text.split("\n"));
    return text;
  }

  /** The place with a short path and its line's text, or undefined if it is in none of these files. */
  locate({ file, line, column }: SourceLocation): SourceLocation | undefined {
    const path = file.startsWith("file:") ? fileURLToPath(file) : resolve(file);
    const lines = this.#lines.get(path);
    if (!lines) return undefined;
    return { file: shortPath(path), line, column, text: (lines[line - 1] ?? "").slice(0, LONGEST_LINE) };
  }
}
