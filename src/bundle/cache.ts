import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { packagePath } from "../common/paths.js";
import { type Minified, minify, type SourceFile } from "./minify.js";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const CACHE = join(HERE, "firmware.json");

export const hashOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

function filesIn(folder: string, pattern: RegExp): SourceFile[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => pattern.test(name)) : [];
  return names.sort().map((name) => ({
    name: basename(name, ".py"),
    text: readFileSync(join(folder, name), "utf8").replace(/^\ufeff|\r/g, ""),
  }));
}

function readSources(): SourceFile[] {
  return ["", "drivers", "fast"].flatMap((folder) =>
    filesIn(packagePath("firmware", folder), /^kabuki_\w+\.py$/).map((file) => ({
      ...file,
      optional: folder !== "",
    })),
  );
}

/** Covers the minifier's own code too, so that the cache cannot be stale. */
const keyOf = (sources: SourceFile[]): string => hashOf([sources, filesIn(HERE, /\.js$/)]);

/** Part of the build. */
export function writeCache(): void {
  const sources = readSources();
  writeFileSync(CACHE, JSON.stringify({ key: keyOf(sources), minified: minify(sources) }));
}

export function minifiedFirmware(): Minified {
  const sources = readSources();
  try {
    const { key, minified } = JSON.parse(readFileSync(CACHE, "utf8"));
    if (key === keyOf(sources)) return minified;
  } catch {
    // Without a cache it only takes longer.
  }
  return minify(sources);
}
