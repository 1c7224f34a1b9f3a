import type { Program } from "../bytecode/index.js";
import type { GraphDescription, PinUse } from "../graph/description.js";
import type { NodeId } from "../graph/json.js";
import type { Model } from "../models/index.js";

export interface CompileOptions {
  /** PYBV11 by default. */
  model?: Model;
  /** The pins of the graph that this one replaces. They keep their timers where they can, so they do not glitch. */
  running?: readonly PinUse[];
}

/** Where a graph's nodes live in its program. */
export interface Symbols {
  /** The slot that holds each described node's value once a tick is over. */
  slots: Record<NodeId, number>;
  /**
   * The slots that last from tick to tick, each under a short hash of what computes it. A flash copies a slot
   * from the running graph wherever the key is the same.
   */
  state: Record<string, number>;
}

/** A user's own driver. A device whose driver is `name` runs it. */
export interface PythonModule {
  /** `user_` and a hash of the source. */
  name: string;
  source: string;
}

export interface CompiledGraph {
  program: Program;
  image: Uint8Array;
  /** Its params are in the order of the program's. */
  description: GraphDescription;
  symbols: Symbols;
  python: PythonModule[];
  warnings: string[];
}
