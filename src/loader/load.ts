import { mkdtemp, realpath, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { KabukiError, type SourceLocation } from "../common/errors.js";
import { shortPath } from "../common/files.js";
import { printableLines } from "../common/printable.js";
import type { GraphJson } from "../graph/json.js";
import { bundle, isImportedAsText } from "./bundle.js";
import { parseGraphJson } from "./json.js";
import { type Outcome, Runner } from "./runner.js";
import { Sources } from "./sources.js";

const TIMEOUT_MS = 10_000;

export interface LoadedGraph {
  graph: GraphJson;
  /** The absolute paths of the file and of all that it imports. */
  files: string[];
}

export interface LoadOptions {
  /** How long the user's code may run. */
  timeoutMs?: number;
  /** Hears what the user's code prints, which by default goes to standard error. */
  print?(text: string): void;
  signal?: AbortSignal;
}

function printToStderr(text: string): void {
  process.stderr.write(printableLines(text));
}

/** Shortens each source location, and adds its line's text. One outside the user's files is dropped. */
function placeNodes(graph: GraphJson, sources: Sources): GraphJson {
  const items: { src?: SourceLocation }[] = [graph.nodes, graph.outputs].flat();
  for (const item of items) {
    if (typeof item?.src?.file !== "string") continue;
    const location = sources.locate(item.src);
    if (location) item.src = location;
    else delete item.src;
  }
  return graph;
}

function graphOf(outcome: Outcome, name: string, sources: Sources): GraphJson {
  if (outcome.kind === "graph") return placeNodes(outcome.graph as GraphJson, sources);
  if (outcome.kind === "no_graph") {
    const advice = outcome.named
      ? `as its default. Add \`export default ${outcome.named};\``
      : "at all. End it with `export default graph({ name, outputs: [...] });`";
    throw new KabukiError("load.no_graph", `${name} exports no graph ${advice}`);
  }
  const { code, message, places } = outcome.thrown;
  const location = places.map((place) => sources.locate(place)).find(Boolean);
  throw location
    ? new KabukiError(code, message, { location })
    : new KabukiError(code, `${name}: ${message}`);
}

/** One load. What it read is left in `sources` even if it fails, and `runner` is asked only for code. */
export async function load(
  path: string,
  sources: Sources,
  takeRunner: () => Runner,
  { timeoutMs = TIMEOUT_MS, print = printToStderr, signal }: LoadOptions,
): Promise<LoadedGraph> {
  sources.dependOn(resolve(path));
  const entry = await realpath(path).catch(() => resolve(path));
  const text = await sources.read(entry);
  if (extname(entry).toLowerCase() === ".json" || /^\s*\{\s*"/.test(text)) {
    return { graph: await parseGraphJson(entry, text, sources), files: sources.files };
  }

  if (isImportedAsText(entry)) {
    throw new KabukiError(
      "load.no_graph",
      `${shortPath(entry)} is not a graph. Name a .ts, .js or .json file.`,
    );
  }

  const scratch = await realpath(await mkdtemp(join(tmpdir(), "kabuki-")));
  const runner = takeRunner();
  try {
    const [module, name] = [join(scratch, "graph.mjs"), shortPath(entry)];
    await bundle(entry, module, sources, runner.exported);
    const outcome = await runner.run(module, name, { timeoutMs, print, signal });
    return { graph: graphOf(outcome, name, sources), files: sources.files };
  } finally {
    runner.close();
    await rm(scratch, { recursive: true, force: true });
  }
}

/**
 * A user's graph file, TypeScript, JavaScript or graph JSON, as graph JSON. It may stand alone in any folder.
 * Rejects with a KabukiError that names the user's file and line.
 */
export function loadGraph(path: string, options: LoadOptions = {}): Promise<LoadedGraph> {
  return load(path, new Sources(), () => new Runner(), options);
}
