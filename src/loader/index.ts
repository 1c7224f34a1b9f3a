export { type LoadedGraph, type LoadOptions, loadGraph } from "./load.js";
export { type GraphListener, GraphWatcher } from "./watch.js";
