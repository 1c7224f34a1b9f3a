import { cycler, feedback, type Graph, graph, param } from "../../src/graph/index.js";
import { type GraphNode, NumberNode } from "../../src/graph/node.js";
import * as op from "../../src/graph/ops.js";
import { type Arg, composite } from "../../src/graph/term.js";

export const RANDOM_PARAMS = ["a", "b", "c", "on"] as const;
export type RandomInputs = Record<(typeof RANDOM_PARAMS)[number], number>;

/** A seeded generator of numbers from 0 up to 1. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

function oneOf<Item>(random: () => number, items: readonly Item[]): Item {
  return items[Math.floor(random() * items.length)] as Item;
}

/** Often a value that identities and comparisons turn on. */
function someNumber(random: () => number): number {
  const kind = random();
  if (kind < 0.25) return oneOf(random, [0, 1, -1, 2]);
  return kind < 0.8 ? Math.round(random() * 64 - 32) / 4 : Math.fround(random() * 20 - 10);
}

export interface RandomGraphOptions {
  /** How many nodes to write, besides the params. */
  nodes?: number;
  /** The share of them to watch, as `n0`, `n1` and so on. The last is always watched. */
  watched?: number;
  /** Also use the primitives that composites are built from, which brings in every opcode that has no port. */
  primitives?: boolean;
  rate?: number;
}

/** A graph without hardware over the params in RANDOM_PARAMS. The same seed gives the same graph. */
export function randomGraph(seed: number, options: RandomGraphOptions = {}): Graph {
  const { nodes: count = 40, watched = 1, primitives = true, rate = 100 } = options;
  const random = seededRandom(seed);
  const params = [param("a"), param("b"), param("c"), param("on", { default: false })];
  const pool: GraphNode[] = [...params];
  const cyclers = [cycler(4, 0.25)];

  const node = (): GraphNode => oneOf(random, random() < 0.5 ? pool.slice(-6) : pool);
  const arg = (): Arg => (random() < 0.5 ? someNumber(random) : node());
  const rarelyNode = (constant: number): Arg => (random() < 0.15 ? node() : constant);
  const ms = (): Arg => (random() < 0.15 ? node().mul(10) : oneOf(random, [0, 10, 25, 30, 100]));
  const list = (least: number): Arg[] =>
    Array.from({ length: least + Math.floor(random() * 4) }, () => rarelyNode(someNumber(random)));
  const made = (build: () => Arg) => () => new NumberNode(composite("primitive", [], build));

  const operators: (() => GraphNode)[] = [
    () => node().add(arg()),
    () => node().sub(arg()),
    () => node().mul(arg()),
    () => node().div(arg()),
    () => node().abs(),
    () => node().neg(),
    () => node().constrain(arg(), arg()),
    () => node()[oneOf(random, ["filterAbove", "filterBelow"] as const)](arg()),
    () => node()[oneOf(random, ["retainBetween", "filterBetween"] as const)](arg(), arg()),
    () => node().map(rarelyNode(-4), rarelyNode(4), arg(), arg(), { constrain: random() < 0.7 }),
    () => node().reduceNoise(arg()),
    () => node().throttle(ms()),
    () => node().swap(arg(), arg(), random() < 0.3 ? { sustainMs: ms() } : {}),
    () => {
      cyclers.push(cycler(rarelyNode(8), arg(), { start: rarelyNode(someNumber(random)) }));
      return cyclers.at(-1) as GraphNode;
    },
    () => oneOf(random, cyclers).channel(list(1).map((y, index) => [rarelyNode(index + 0.5), y])),
  ];
  const others: (() => GraphNode)[] = [
    () => feedback(random() < 0.3 ? node().abs() : someNumber(random), (last) => last.mul(0.5).add(arg())),
    made(() => oneOf(random, [op.sqrt, op.floor, op.neg])(arg())),
    made(() => oneOf(random, [op.min, op.max, op.lt, op.le, op.eq, op.finite, op.add, op.mul])(arg(), arg())),
    made(() => oneOf(random, [op.mulAdd, op.lerp, op.select, op.inside, op.clamp])(arg(), arg(), arg())),
    made(() => oneOf(random, [op.seek, op.pick])(arg(), list(1))),
    made(() => op.key(arg(), arg(), list(2))),
    made(() => {
      // States that feed each other at random make delay lines, rings and shared slots.
      const states = list(1).map(() => op.state(random() < 0.2 ? Number.NaN : someNumber(random)));
      const earlier = (): Arg => oneOf(random, states).previous;
      const sum = op.add(earlier(), arg());
      for (const state of states) state.store(oneOf(random, [earlier, earlier, arg, () => sum])());
      return oneOf(random, [earlier, () => sum, () => op.pick(arg(), [earlier(), sum, earlier()])])();
    }),
  ];

  const makers = primitives ? [...operators, ...others] : operators;
  const watch: Record<string, GraphNode> = {};
  for (let index = 0; index < count; index++) {
    const next = oneOf(random, makers)();
    pool.push(next);
    if (random() < watched || index === count - 1) watch[`n${index}`] = next;
  }
  return graph({ name: `random-${seed}`, rate, params, watch }) as Graph;
}

/** Values for the params, one row a tick. `wild` mixes in NaN, the infinities, −0 and huge numbers. */
export function randomInputs(seed: number, ticks: number, { wild = false } = {}): RandomInputs[] {
  const random = seededRandom(~seed);
  const oddities = [Number.NaN, Infinity, -Infinity, -0, Math.fround(3e38)];
  const value = (): number => (wild && random() < 0.08 ? oneOf(random, oddities) : someNumber(random));
  return Array.from({ length: ticks }, () => ({
    a: value(),
    b: value(),
    c: value(),
    on: Number(random() < 0.3),
  }));
}
