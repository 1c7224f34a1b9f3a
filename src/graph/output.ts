import { OUTPUT, TARGET } from "./marks.js";
import { type Arg, type Spec, written } from "./term.js";

/** A node wired to hardware. It takes effect once it is listed in a graph's `outputs`. */
export interface Output {
  readonly [OUTPUT]: Spec;
}

/** Hardware that a node can drive, through `node.to(…)`. */
export interface Target {
  readonly [TARGET]: Spec;
}

/** An output that takes its values as arguments, as a UART's line does. */
export function output(kind: string, args: readonly Arg[], options?: object): Output {
  return { [OUTPUT]: written(kind, args, options) };
}

/** `node.to(target)` makes an output whose arguments are the node and then `args`. */
export function target(kind: string, options?: object, args: readonly Arg[] = []): Target {
  return { [TARGET]: written(kind, args, options) };
}

export function isOutput(value: unknown): value is Output {
  return typeof value === "object" && value !== null && OUTPUT in value;
}

export function isTarget(value: unknown): value is Target {
  return typeof value === "object" && value !== null && TARGET in value;
}
