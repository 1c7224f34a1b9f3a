import type { Edge, GraphDescription, NodeDescription } from "../graph/description.js";
import type { ArgJson, NodeId } from "../graph/json.js";
import { isParam } from "../graph/rules.js";
import { type CheckedNode, reachable } from "./checked.js";
import type { Lowered } from "./lower.js";
import { describeParam } from "./operators/params.js";

/** The arguments that the user gave: not a composite's workings, nor the length a channel takes from its cycler. */
function shownArgs({ op, args }: CheckedNode): ArgJson[] {
  if (op === "group") return args.slice(1);
  return op === "channel" ? args.toSpliced(1, 1) : args;
}

function edgesTo({ id, args }: { id: string; args: ArgJson[] }): Edge[] {
  return [...new Set(args)].flatMap((from) => (typeof from === "number" ? [] : { from, to: id }));
}

export function describeGraph(
  { graph, live, columns, targets, pins }: Lowered,
  model: string,
): GraphDescription {
  const params = live.filter(isParam).map(describeParam);
  const inputs = new Map([...columns, ...params.map(({ node, name }): [NodeId, string] => [node, name])]);
  const names = new Map(params.map(({ node, name }) => [node, new Set([name])]));
  for (const [name, id] of Object.entries(graph.watch))
    names.set(id, (names.get(id) ?? new Set<string>()).add(name));

  const roots = [
    ...live.filter(({ op }) => op === "debug").map(({ id }) => id),
    ...inputs.keys(),
    ...names.keys(),
    ...graph.outputs.flatMap(({ args }) => args),
  ];
  const nodes = reachable(graph, roots, shownArgs).map(
    (node): NodeDescription => ({
      id: node.id,
      op: node.op === "group" ? String(node.options.name) : node.op,
      type: node.type,
      names: [...(names.get(node.id) ?? [])],
      args: shownArgs(node),
      ...(inputs.has(node.id) && { input: inputs.get(node.id) }),
      ...(node.op === "debug" && { label: String(node.options.label) }),
      ...(node.src && { src: node.src }),
    }),
  );
  return {
    name: graph.name,
    rate: graph.rate,
    model,
    nodes,
    outputs: graph.outputs.map(({ id, kind, src }, index) => ({
      id,
      kind,
      target: targets[index] as string,
      ...(src && { src }),
    })),
    edges: [...nodes, ...graph.outputs].flatMap(edgesTo),
    params,
    watch: graph.watch,
    pins,
  };
}
