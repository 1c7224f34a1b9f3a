import { KabukiError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import type { GraphDescription, NodeDescription } from "../../graph/description.js";
import type { Subject } from "../../recording/writer.js";

type Nodes = Map<unknown, NodeDescription>;

/** Whether the node always holds the input's value: it reads the same thing, perhaps through `debug`. */
function showsInput(node: NodeDescription, input: NodeDescription, byId: Nodes): boolean {
  let source: NodeDescription | undefined = node;
  while (source?.label !== undefined) source = byId.get(source.args[0]);
  return source?.input === input.input && source?.op === input.op;
}

/** A graph's inputs and watched nodes. Each is asked for by name, since only names outlast a restart. */
export function subjectOf({ name: graph, rate, model, nodes, watch }: GraphDescription): Subject {
  const byId: Nodes = new Map(nodes.map((node) => [node.id, node]));
  const columns = new Map<string, NodeDescription>();
  for (const node of nodes) if (node.input !== undefined) columns.set(node.input, node);
  for (const node of nodes) {
    // A name or a watch comes before a debug label, so only a label that nothing outranks can hide an input.
    const labels =
      node.label !== undefined && !columns.get(node.label)?.names.includes(node.label) ? [node.label] : [];
    for (const name of [...node.names, ...labels, node.input ?? ""]) {
      const input = columns.get(name);
      if (!input || showsInput(node, input, byId)) continue;
      throw new KabukiError(
        "record.name_clash",
        `${quote(name)} names both an input and another node, so a recording could not tell them apart. Rename the node.`,
        { location: node.src },
      );
    }
  }
  for (const [name, id] of Object.entries(watch)) columns.set(name, byId.get(id) as NodeDescription);
  if (columns.size === 0) {
    throw new KabukiError(
      "record.nothing",
      `The graph ${quote(graph)} has no inputs and watches nothing. Name nodes with graph({ watch: { … } }).`,
    );
  }
  return { graph, rate, model, columns: [...columns].map(([name, { type }]) => ({ name, type })) };
}
