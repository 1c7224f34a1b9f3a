import { KabukiError } from "../common/errors.js";

/** What one client may ask of the daemon. docs/api.md states each of these. */
export const LIMITS = {
  messageBytes: 8 * 1024 * 1024,
  /** Parsing holds up every other client, and only a graph needs more than this. */
  watchMessageBytes: 1024 * 1024,
  nesting: 64,
  batchCalls: 256,
  callsPerSecond: 5000,
  unansweredCalls: 2048,
  /** A call counts as one more unanswered call for each of these that it holds. */
  bytesPerCall: 16 * 1024,
  connections: 256,
  subscriptions: 64,
  /** With this much unsent, a client's samples, log lines and UART bytes are dropped and counted. */
  backlogBytes: 256 * 1024,
  /** With this much unsent, which only replies can reach, the connection is cut. */
  replyBacklogBytes: 16 * 1024 * 1024,
  claimSilenceMs: 3000,
  connectionSilenceMs: 600_000,
} as const;

export function tooLarge(): KabukiError {
  return new KabukiError(
    "api.too_large",
    `The request is too large: the limit is ${LIMITS.messageBytes} bytes, or ${LIMITS.watchMessageBytes} with a read token.`,
  );
}

export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 7373;
