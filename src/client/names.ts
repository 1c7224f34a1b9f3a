export type Value = number | boolean;
export type Values = Record<string, Value>;

/** Stands for a graph whose names the compiler does not know. */
export type AnyGraph = object;

/** What may be set: a boolean counts as 0 or 1. */
export type ParamsOf<_G> = Values;

/** What may be watched by name. */
export type WatchedOf<_G> = Values;

export type NodeName<G> = (keyof WatchedOf<G> & string) | `#${number}`;

/** The values of the nodes that were asked for. */
export type Picked<G, Name extends string> = {
  [Key in Name]: Key extends keyof WatchedOf<G> ? WatchedOf<G>[Key] : Value;
};
