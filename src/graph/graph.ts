import { quote } from "../common/text.js";
import { badValue, mistake, Options } from "./checks.js";
import { flatten } from "./flatten.js";
import { GRAPH_FORMAT, GRAPH_VERSION, type GraphJson } from "./json.js";
import { OUTPUT, SPEC, TARGET } from "./marks.js";
import type { GraphNode } from "./node.js";
import { isOutput, isTarget, type Output } from "./output.js";
import type { Named } from "./param.js";
import { checkUniqueNames, isParam, namedEntries, readSettings, SETTING_KEYS } from "./rules.js";
import { isTerm, type Spec, type Term } from "./term.js";

declare const NAMES: unique symbol;

/** Values by name, where the names are not known. */
export type Values = Record<string, number | boolean>;

/** Graph JSON. `Params` and `Watched` give the type of each name, and exist only for the type checker. */
export interface Graph<Params = Values, Watched = Values> extends GraphJson {
  readonly [NAMES]?: { params: Params; watched: Watched };
}

type Param = Named<string>;
type ValueOf<Node> = Node extends { readonly type: "boolean" }
  ? boolean
  : Node extends { readonly type: "number" }
    ? number
    : number | boolean;
type WatchedValues<Watch> = { [Name in keyof Watch]: ValueOf<Watch[Name]> };
type ParamValues<Listed> = [Listed] extends [never]
  ? Values
  : { [Node in Listed as Node extends Named<infer Name> ? Name : never]: ValueOf<Node> };

export interface GraphOptions<Watch = Record<string, GraphNode>, Listed = Param> {
  /** What lists of boards call it. */
  name?: string;
  /** Ticks a second, from 1 to 10,000. 100 by default. */
  rate?: number;
  /** What it drives, such as `hip.to(servo("X1"))`. */
  outputs?: readonly Output[];
  /** Nodes to name, so that they are monitored, recorded and subscribed to by that name. */
  watch?: Watch;
  /** Params work without being listed. Listing them lets TypeScript check their names in scripts and tests. */
  params?: readonly Listed[];
  /** Your own names for pins, such as `{ hip: "X1" }`. */
  pins?: Readonly<Record<string, string>>;
  /** Once stored on the board, it waits at power-on until it is resumed. */
  startStopped?: boolean;
  /** Resets the board if the graph hangs for this long. */
  watchdogMs?: number;
}

function listOf(options: Options, key: string): unknown[] {
  const list = options.raw(key) ?? [];
  if (Array.isArray(list)) return [...list];
  throw options.wrong(key, "a list");
}

function specOfOutput(value: unknown, index: number): Spec {
  if (isOutput(value)) return value[OUTPUT];
  let problem = `is ${quote(value)}. Make outputs with .to, as in node.to(led(1))`;
  if (Array.isArray(value)) problem = "is a list. Spread it, as in [...legs]";
  if (isTerm(value)) problem = "is a node that drives nothing. Wire it, as in node.to(led(1))";
  if (isTarget(value)) problem = `has no node to drive it. Write node.to(${value[TARGET].op}(…))`;
  throw mistake("graph.bad_output", `Output ${index} ${problem}.`, "caller");
}

/**
 * Gathers nodes into a graph. Make it the file's default export.
 * @example export default graph({ name: "wave", outputs: [hip.to(servo("X1"))], watch: { hip } });
 */
export function graph<
  Watch extends Record<string, GraphNode> = Record<never, GraphNode>,
  Listed extends Param = never,
>(definition: GraphOptions<Watch, Listed>): Graph<ParamValues<Listed>, WatchedValues<Watch>> {
  const options = new Options("graph", definition, ["outputs", "watch", "params", ...SETTING_KEYS], "caller");
  const settings = readSettings(options, "caller");
  const outputs = listOf(options, "outputs").map(specOfOutput);
  const params = listOf(options, "params").map((node) => {
    if (isTerm(node) && isParam(node[SPEC])) return node;
    throw badValue("Each of the graph's params", "made by param or trigger", node, "caller");
  });
  const watched = namedEntries("watch", options.raw("watch"), "caller").map(
    ([name, node]): [string, Term] => {
      if (isTerm(node)) return [name, node];
      const wanted =
        typeof node === "number" || typeof node === "boolean"
          ? `a node, such as constant(${node})`
          : "a node";
      throw badValue(`${quote(name)} under watch`, wanted, node, "caller");
    },
  );

  const roots = [...params, ...watched.map(([, node]) => node), ...outputs.flatMap(({ args }) => args)];
  const { nodes, idOf, fieldsOf } = flatten(roots);
  const watch = Object.fromEntries(watched.map(([name, node]) => [name, idOf(node)]));
  checkUniqueNames(nodes, watch);
  return {
    format: GRAPH_FORMAT,
    version: GRAPH_VERSION,
    ...settings,
    nodes,
    outputs: outputs.map((spec) => ({ kind: spec.op, ...fieldsOf(spec) })),
    watch,
  };
}
