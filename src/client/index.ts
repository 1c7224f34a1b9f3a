export type { BoardEntry, Diagnostic, Method, Params, Result } from "../api/index.js";
export { KabukiError } from "../common/errors.js";
export type { Board, Subscription } from "./board.js";
export { type Client, connect } from "./client.js";
export type { ClientEvents } from "./events.js";
export type { KeepAlive } from "./keep-alive.js";
export type { Batch, Sample } from "./samples.js";
export type { CallOptions, ConnectOptions } from "./session.js";
