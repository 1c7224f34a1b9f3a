/**
 * The strongly connected components that `roots` lead to, each after those that it leads to.
 * Tarjan's algorithm, without recursion.
 */
export function components<Item>(roots: Iterable<Item>, edgesOf: (item: Item) => Item[]): Item[][] {
  const found: Item[][] = [];
  const open: Item[] = [];
  /** Where each item stands in `open`, or Infinity once its component is complete. */
  const depths = new Map<Item, number>();
  const enter = (item: Item): { depth: number; lowest: number; edges: Item[] } => {
    const depth = open.push(item) - 1;
    depths.set(item, depth);
    return { depth, lowest: depth, edges: edgesOf(item).toReversed() };
  };
  for (const root of roots) {
    const stack = depths.has(root) ? [] : [enter(root)];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.edges.pop();
      if (next !== undefined) {
        const depth = depths.get(next);
        if (depth === undefined) stack.push(enter(next));
        else top.lowest = Math.min(top.lowest, depth);
        continue;
      }
      stack.pop();
      const caller = stack.at(-1);
      if (caller) caller.lowest = Math.min(caller.lowest, top.lowest);
      if (top.lowest < top.depth) continue;
      const component = open.splice(top.depth);
      for (const item of component) depths.set(item, Infinity);
      found.push(component);
    }
  }
  return found;
}
