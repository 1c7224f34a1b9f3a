export { VirtualBoard, type VirtualBoardOptions } from "./board.js";
export type { PinState } from "./observe.js";
export { loadPython, type Python } from "./python.js";
