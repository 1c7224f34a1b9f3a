import { checkMethod, checkParams, type Method, type RpcError, specOf, toRpcError } from "../api/index.js";
import { isKabukiError, KabukiError } from "../common/errors.js";
import { type Caller, createHandlers, type Handlers, type Services } from "./handlers.js";
import type { Logger } from "./logger.js";

/** The one gate that every call passes, over a WebSocket or HTTP. Calls never wait for each other here. */
export class Dispatcher {
  readonly #services: Services;
  readonly #handlers: Handlers;
  readonly #log: Logger;

  constructor(services: Services, log: Logger) {
    this.#services = services;
    this.#handlers = createHandlers(services);
    this.#log = log;
  }

  async call(name: string, params: unknown, caller: Caller, bytes: number): Promise<unknown> {
    const run = (): unknown => this.#run(checkMethod(name), params, caller);
    return name === "board.stop" ? run() : caller.budget.spend(bytes, run);
  }

  /** What to tell the client. */
  failure(error: unknown): RpcError {
    if (isKabukiError(error)) this.#log.debug({ code: error.code }, `refused: ${error.message}`);
    else this.#log.error({ code: "api.internal" }, error instanceof Error ? `${error.stack}` : String(error));
    return toRpcError(error);
  }

  #run<M extends Method>(method: M, given: unknown, caller: Caller): unknown {
    const controls = specOf(method).right === "control";
    if (controls && caller.right !== "control") {
      throw new KabukiError(
        "access.read_only",
        `This token may only watch. ${method} needs the control token.`,
      );
    }
    const params = checkParams(method, given);
    if (controls && method !== "board.stop" && method !== "board.claim") {
      const { fleet, hub } = this.#services;
      hub.claims.check(fleet.find((params as { board?: string }).board), caller.peer);
    }
    return this.#handlers[method](params, caller);
  }
}
