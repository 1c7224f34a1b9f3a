import type { SourceLocation } from "../common/errors.js";

export const GRAPH_FORMAT = "kabuki-graph";
export const GRAPH_VERSION = 1;

export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };
export type JsonOptions = { [key: string]: JsonValue };

/** `#` and the node's place in `nodes`. */
export type NodeId = `#${number}`;
/** A constant, or another node. */
export type ArgJson = number | NodeId;
export type ValueType = "number" | "boolean";

export interface NodeJson {
  op: string;
  /** Earlier nodes only, except where an operator reads the previous tick. */
  args?: ArgJson[];
  options?: JsonOptions;
  /** Left out for numbers. */
  type?: ValueType;
  /** Where the user wrote it. Left out for the inner workings of a library node. */
  src?: SourceLocation;
}

export interface OutputJson {
  kind: string;
  args: ArgJson[];
  options?: JsonOptions;
  src?: SourceLocation;
}

/** A graph as plain data: what `graph()` yields, and what the daemon accepts. */
export interface GraphJson {
  format: typeof GRAPH_FORMAT;
  version: typeof GRAPH_VERSION;
  name: string;
  /** Ticks a second. */
  rate: number;
  nodes: NodeJson[];
  outputs: OutputJson[];
  watch: Record<string, NodeId>;
  /** The user's own names for pins. */
  pins?: Record<string, string>;
  startStopped?: boolean;
  watchdogMs?: number;
}
