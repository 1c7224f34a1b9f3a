import { isRecord } from "../api/index.js";
import { KabukiError } from "../common/errors.js";

function anyPython(entries: unknown, field: string): boolean {
  if (!Array.isArray(entries)) return false;
  return entries.some((entry) => {
    const name = isRecord(entry) && entry[field];
    return typeof name === "string" && name.startsWith("python");
  });
}

/** Python from the network would run on the board, and a virtual board can reach this computer. */
export function refusePython(graph: { nodes?: unknown; outputs?: unknown }): void {
  if (!anyPython(graph.nodes, "op") && !anyPython(graph.outputs, "kind")) return;
  throw new KabukiError(
    "access.python_refused",
    "This graph carries Python, which the daemon refuses. If you trust every client, start it with --allow-python.",
  );
}
