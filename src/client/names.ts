import type { Graph } from "../graph/index.js";

export type Value = number | boolean;
export type Values = Record<string, Value>;

/** Stands for a graph whose names the type checker does not know. */
export type AnyGraph = unknown;

/** What may be set. Names are checked where the graph lists its params. */
export type ParamsOf<G> =
  G extends Graph<infer Params, unknown> ? (unknown extends Params ? Values : Params) : Values;

type ListedParams<G> = string extends keyof ParamsOf<G> ? unknown : ParamsOf<G>;

/** What may be watched by name. */
export type WatchedOf<G> =
  G extends Graph<unknown, infer Watched>
    ? unknown extends Watched
      ? Values
      : Watched & ListedParams<G>
    : Values;

export type NodeName<G> = (keyof WatchedOf<G> & string) | `#${number}`;

/** The values of the nodes that were asked for. */
export type Picked<G, Name extends string> = {
  [Key in Name]: Key extends keyof WatchedOf<G> ? WatchedOf<G>[Key] : Value;
};
