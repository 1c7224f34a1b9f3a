import type { SourceLocation } from "../common/errors.js";
import type { NodeId, ValueType } from "./json.js";

/** A node that the user wrote, and that can be watched by its id. */
export interface NodeDescription {
  id: NodeId;
  /** The function or method that made it, such as `add` or `lowPass`. */
  op: string;
  type: ValueType;
  /** Its param name and its names under `watch`. */
  names: string[];
  /** Its arguments, in order: constants, and the ids of other described nodes. */
  args: (number | NodeId)[];
  /** For an input, the column that sets it in an inputs file: a param's name, `switch`, `accel.y`, `X5`. */
  input?: string;
  /** The label given to `debug`. */
  label?: string;
  src?: SourceLocation;
}

export interface OutputDescription {
  /** `out` and its place in the graph's outputs, such as `out3`. */
  id: string;
  /** The function that made it, such as `servo`. */
  kind: string;
  /** What it drives, for people: `X1`, `led4`, `UART 3`. */
  target: string;
  src?: SourceLocation;
}

/** A value flows from a node to a node or to an output. */
export interface Edge {
  from: NodeId;
  to: string;
}

export interface ParamDescription {
  name: string;
  node: NodeId;
  type: ValueType;
  /** True for one tick when set. */
  trigger: boolean;
  default: number | boolean;
  min?: number;
  max?: number;
  failsafe?: number | boolean;
  timeoutMs?: number;
}

export interface PinUse {
  /** The board's name for it. */
  pin: string;
  cpu: string;
  /** The function that claimed it, such as `servo` or `digitalIn`. */
  use: string;
  direction: "in" | "out" | "both";
  /** The id of the node or output that claimed it. */
  owner: string;
  timer?: number;
  channel?: number;
}

/** What a compiled graph holds, for people and tools. */
export interface GraphDescription {
  name: string;
  rate: number;
  model: string;
  nodes: NodeDescription[];
  outputs: OutputDescription[];
  edges: Edge[];
  params: ParamDescription[];
  watch: Record<string, NodeId>;
  pins: PinUse[];
}
