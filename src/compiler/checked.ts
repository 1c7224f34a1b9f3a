import type { SourceLocation } from "../common/errors.js";
import type { ArgJson, JsonOptions, NodeId, ValueType } from "../graph/json.js";
import type { GraphSettings } from "../graph/rules.js";

/** A node whose shape and references are sound. Its options are plain JSON, for its operator to check. */
export interface CheckedNode {
  id: NodeId;
  op: string;
  args: ArgJson[];
  options: JsonOptions;
  type: ValueType;
  src: SourceLocation | undefined;
}

export interface CheckedOutput {
  /** `out` and its place among the outputs. */
  id: string;
  kind: string;
  args: ArgJson[];
  options: JsonOptions;
  src: SourceLocation | undefined;
}

export interface CheckedGraph extends GraphSettings {
  nodes: CheckedNode[];
  outputs: CheckedOutput[];
  watch: Record<string, NodeId>;
}

function nodeAt(graph: CheckedGraph, id: NodeId): CheckedNode {
  return graph.nodes[Number(id.slice(1))] as CheckedNode;
}

/** The nodes that `roots` lead to through `argsOf`, themselves included, in the graph's order. */
export function reachable(
  graph: CheckedGraph,
  roots: Iterable<ArgJson>,
  argsOf: (node: CheckedNode) => ArgJson[],
): CheckedNode[] {
  const found = new Set(roots);
  for (const id of found) {
    if (typeof id === "string") for (const arg of argsOf(nodeAt(graph, id))) found.add(arg);
  }
  return graph.nodes.filter(({ id }) => found.has(id));
}
