import { isKabukiError } from "../common/errors.js";
import type { RpcError } from "./wire.js";

const INVALID_REQUEST = -32600;
const INVALID_PARAMS = -32602;
const REFUSED = -32000;

type Codes = readonly [rpc: number, http: number];

/** By whole code, or else by its layer. */
const CODES: Record<string, Codes> = {
  "api.parse_error": [-32700, 400],
  "api.invalid_request": [INVALID_REQUEST, 400],
  "api.too_large": [INVALID_REQUEST, 413],
  "api.too_deep": [INVALID_REQUEST, 400],
  "api.unknown_method": [-32601, 404],
  "api.not_found": [-32601, 404],
  "api.invalid_params": [INVALID_PARAMS, 400],
  "api.unknown_subscription": [INVALID_PARAMS, 404],
  "api.needs_websocket": [REFUSED, 400],
  "api.rate_limited": [REFUSED, 429],
  "api.too_many_subscriptions": [REFUSED, 429],
  "api.too_many_connections": [REFUSED, 503],
  "api.internal": [-32603, 500],
  "access.unauthorized": [REFUSED, 401],
  access: [REFUSED, 403],
  "board.unknown": [INVALID_PARAMS, 404],
  "board.ambiguous": [INVALID_PARAMS, 400],
  "board.offline": [REFUSED, 503],
  "params.expired": [REFUSED, 409],
  "values.unknown_node": [INVALID_PARAMS, 400],
  "board.silent": [REFUSED, 503],
  "board.busy": [REFUSED, 429],
  "rtc.bad_time": [INVALID_PARAMS, 400],
  "rtc.bad_calibration": [INVALID_PARAMS, 400],
  "uart.odd_length": [INVALID_PARAMS, 400],
  "uart.too_long": [INVALID_PARAMS, 400],
  "virtual.bad_value": [INVALID_PARAMS, 400],
  "virtual.unknown_name": [INVALID_PARAMS, 400],
  params: [INVALID_PARAMS, 400],
  graph: [INVALID_PARAMS, 400],
  compile: [INVALID_PARAMS, 400],
  wiring: [INVALID_PARAMS, 400],
  link: [REFUSED, 503],
};

function codesOf(code: string): Codes {
  return CODES[code] ?? CODES[code.split(".")[0] ?? ""] ?? [REFUSED, 409];
}

/** Anything but a KabukiError is our own bug, whose text belongs in the log and not on the network. */
export function toRpcError(error: unknown): RpcError {
  const { code, message, location } = isKabukiError(error)
    ? error
    : { code: "api.internal", message: "The daemon failed. Its log has the cause.", location: undefined };
  return { code: codesOf(code)[0], message, data: location ? { code, location } : { code } };
}

export function httpStatus(error: RpcError): number {
  return codesOf(error.data.code)[1];
}
