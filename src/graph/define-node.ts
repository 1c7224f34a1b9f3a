import { badValue, checkName, isRecord } from "./checks.js";
import { SPEC } from "./marks.js";
import { BooleanNode, type GraphNode, NumberNode } from "./node.js";
import type { Like } from "./operators.js";
import { composite, isBoolean, isTerm, type Operand, type Term } from "./term.js";

type Plain<Node> = Like<Node, NumberNode, BooleanNode>;
type Grouped<Result> = Result extends GraphNode
  ? Plain<Result>
  : { [Name in keyof Result]: Plain<Result[Name]> };

/** The numbers among the arguments, and the nodes among them or within their lists and objects. */
function operandsIn(args: unknown[]): Operand[] {
  const found = new Set(args);
  for (const value of found) {
    if (Array.isArray(value) || isRecord(value)) for (const item of Object.values(value)) found.add(item);
  }
  const numbers = args.filter(
    (arg): arg is number => typeof arg === "number" && Number.isFinite(Math.fround(arg)),
  );
  return [...[...found].filter(isTerm), ...numbers];
}

/** The params, hardware inputs and debug labels that the result reads by itself. They stay in view. */
function ownInputs(result: Term, given: Operand[]): Term[] {
  const handed = new Set(given);
  const inputs: Term[] = [];
  const inside = new Set<Operand>([result]);
  for (const term of inside) {
    if (!isTerm(term) || handed.has(term)) continue;
    const { op, args, src } = term[SPEC];
    if (op === "debug" || (src && args.length === 0)) inputs.push(term);
    else for (const arg of args) inside.add(arg);
  }
  return inputs;
}

function group(name: string, result: unknown, given: Operand[]): GraphNode {
  if (!isTerm(result))
    throw badValue(`What ${name} returns`, "a node, or an object of nodes", result, "caller");
  const spec = composite(name, [...given, ...ownInputs(result, given)], () => result);
  return isBoolean(result) ? new BooleanNode(spec) : new NumberNode(spec);
}

/**
 * Makes a function of nodes show as one node with this name, as the library's do. It computes the same as before.
 * If it returns an object of nodes, each shows as `name.key`.
 * @example const average = defineNode("average", (a: NumberNode, b: Arg) => a.add(b).div(2));
 */
export function defineNode<
  Args extends unknown[],
  Result extends GraphNode | Record<keyof Result, GraphNode>,
>(name: string, build: (...args: Args) => Result): (...args: Args) => Grouped<Result>;
export function defineNode(
  name: string,
  build: (...args: unknown[]) => unknown,
): (...args: unknown[]) => unknown {
  checkName("defineNode's name", name, "caller");
  if (typeof build !== "function")
    throw badValue("defineNode's second argument", "a function", build, "caller");
  return (...args) => {
    const [result, given] = [build(...args), operandsIn(args)];
    if (!isRecord(result)) return group(name, result, given);
    return Object.fromEntries(
      Object.entries(result).map(([key, node]) => [key, group(`${name}.${key}`, node, given)]),
    );
  };
}
