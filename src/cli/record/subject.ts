import { KabukiError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import type { GraphDescription, NodeDescription } from "../../graph/description.js";
import type { Subject } from "../../recording/writer.js";

/** Whether two nodes always hold the same value, going by what they are. */
function isSameInput(node: NodeDescription, other: NodeDescription): boolean {
  return node.id === other.id || (node.input === other.input && node.op === other.op);
}

/** A graph's inputs and watched nodes. Each is asked for by name, since only names outlast a restart. */
export function subjectOf({ name: graph, rate, model, nodes, watch }: GraphDescription): Subject {
  const columns = new Map<string, NodeDescription>();
  for (const node of nodes) if (node.input !== undefined) columns.set(node.input, node);
  for (const node of nodes) {
    // A name or a watch comes before a debug label, so only a label that nothing outranks can hide an input.
    const labels =
      node.label !== undefined && !columns.get(node.label)?.names.includes(node.label) ? [node.label] : [];
    for (const name of [...node.names, ...labels, node.input ?? ""]) {
      const input = columns.get(name);
      const showsInput = name === node.label && node.args[0] === input?.id;
      if (!input || showsInput || isSameInput(node, input)) continue;
      throw new KabukiError(
        "record.name_clash",
        `${quote(name)} names both an input and another node, so a recording could not tell them apart. Rename the node.`,
        { location: node.src },
      );
    }
  }
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const [name, id] of Object.entries(watch)) columns.set(name, byId.get(id) as NodeDescription);
  if (columns.size === 0) {
    throw new KabukiError(
      "record.nothing",
      `The graph ${quote(graph)} has no inputs and watches nothing. Name nodes with graph({ watch: { … } }).`,
    );
  }
  return { graph, rate, model, columns: [...columns].map(([name, { type }]) => ({ name, type })) };
}
