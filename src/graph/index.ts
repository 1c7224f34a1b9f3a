export { type Cycler, type CyclerOptions, cycler, type Keyframe } from "./cycler.js";
export { feedback } from "./feedback.js";
export { type Graph, type GraphOptions, graph } from "./graph.js";
export * from "./hardware/index.js";
export * from "./motion/index.js";
export type { BooleanNode, GraphNode, NumberNode } from "./node.js";
export type { Output, Target } from "./output.js";
export { type BooleanParamOptions, type Named, type NumberParamOptions, param, trigger } from "./param.js";
export type { Arg } from "./term.js";
