export { httpStatus, toRpcError } from "./errors.js";
export { DEFAULT_HOST, DEFAULT_PORT, LIMITS, tooLarge } from "./limits.js";
export {
  METHOD_NAMES,
  METHODS,
  type Method,
  type Params,
  type Result,
  type Right,
  specOf,
} from "./methods.js";
export { NOTIFICATIONS, type Notifications } from "./notifications.js";
export { type BoardEntry, type Diagnostic, Failure } from "./shapes.js";
export { checkMethod, checkParams } from "./validate.js";
export { isRecord, type RpcError, type RpcId, reviveValues, toJson } from "./wire.js";
