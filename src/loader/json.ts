import { type TransformFailure, transform } from "esbuild";
import { KabukiError, messageOf } from "../common/errors.js";
import { shortPath } from "../common/files.js";
import { GRAPH_FORMAT, type GraphJson } from "../graph/json.js";
import type { Sources } from "./sources.js";

const LONGEST_EXPLAINED = 1_000_000;
const DEEPEST = 64;

function isTooDeep(value: unknown, depth = 1): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth > DEEPEST || Object.values(value).some((inner) => isTooDeep(inner, depth + 1));
}

/** JSON.parse names no line, so esbuild reads a broken file again to find it. */
async function syntaxError(
  path: string,
  text: string,
  sources: Sources,
  cause: unknown,
): Promise<KabukiError> {
  const found =
    text.length > LONGEST_EXPLAINED
      ? undefined
      : await transform(text, { loader: "json", logLevel: "silent" }).then(
          () => undefined,
          (failure: TransformFailure) => failure.errors?.[0],
        );
  const at = found?.location;
  const location = at && sources.locate({ file: path, line: at.line, column: at.column + 1 });
  const message = `${shortPath(path)} is not valid JSON: ${found?.text ?? messageOf(cause)}.`;
  return new KabukiError("load.syntax", message, location ? { location } : {});
}

/** Only tells a graph from other JSON. The compiler checks what is in it. */
export async function parseGraphJson(path: string, text: string, sources: Sources): Promise<GraphJson> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw await syntaxError(path, text, sources, error);
  }
  if (isTooDeep(parsed)) {
    const message = `${shortPath(path)} is nested more than ${DEEPEST} deep. Graph JSON is a flat list of nodes.`;
    throw new KabukiError("load.too_deep", message);
  }
  if (Object(parsed).format === GRAPH_FORMAT) return parsed as GraphJson;
  throw new KabukiError(
    "load.no_graph",
    `${shortPath(path)} holds no graph: it lacks "format": "${GRAPH_FORMAT}". ` +
      "`kabuki compile GRAPH.ts --json` writes graph JSON.",
  );
}
