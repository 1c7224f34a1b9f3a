import { NumberNode } from "../../node.js";
import { type Arg, composite } from "../../term.js";

/** The results of one composite, each as a node of its own, such as `armIk.elbow`. */
export function results<Name extends string>(
  owner: string,
  args: readonly Arg[],
  terms: Record<Name, Arg>,
): Record<Name, NumberNode> {
  const nodes = Object.entries<Arg>(terms).map(([name, term]) => [
    name,
    new NumberNode(composite(`${owner}.${name}`, args, () => term)),
  ]);
  return Object.fromEntries(nodes);
}
