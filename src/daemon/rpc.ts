import { isRecord, LIMITS, type RpcError, type RpcId, toJson } from "../api/index.js";
import { KabukiError } from "../common/errors.js";
import type { Dispatcher } from "./dispatch.js";
import type { Caller } from "./handlers.js";
import { parseJson } from "./parse.js";

type Reply = { jsonrpc: "2.0"; id: RpcId } & ({ result: unknown } | { error: RpcError });

const invalid = (problem: string): KabukiError =>
  new KabukiError(
    "api.invalid_request",
    `${problem} A request reads {"jsonrpc":"2.0","id":1,"method":"boards.list","params":{}}.`,
  );

const isId = (id: unknown): id is RpcId => id === null || typeof id === "string" || Number.isFinite(id);

function problemWith(request: unknown): string | undefined {
  if (!isRecord(request)) return "The request is not an object.";
  if (request.jsonrpc !== "2.0") return 'The request lacks "jsonrpc": "2.0".';
  if (typeof request.method !== "string") return "The request names no method.";
  if ("id" in request && !isId(request.id)) return "The request's id must be a string or a number.";
  return undefined;
}

async function answerOne(
  dispatcher: Dispatcher,
  request: unknown,
  caller: Caller,
  bytes: number,
): Promise<Reply | undefined> {
  const { id, method, params } = isRecord(request) ? request : ({} as Record<string, unknown>);
  const head = { jsonrpc: "2.0", id: isId(id) ? id : null } as const;
  const problem = problemWith(request);
  if (problem) return { ...head, error: dispatcher.failure(invalid(problem)) };
  const outcome = await dispatcher.call(method as string, params, caller, bytes).then(
    (result) => ({ result }),
    (error) => ({ error: dispatcher.failure(error) }),
  );
  return id === undefined ? undefined : { ...head, ...outcome };
}

/** Answers one JSON-RPC 2.0 message, or gives undefined where it held only notifications. Never rejects. */
export async function answer(
  dispatcher: Dispatcher,
  bytes: Buffer,
  caller: Caller,
): Promise<string | undefined> {
  try {
    const message = parseJson(bytes);
    if (!Array.isArray(message)) {
      const reply = await answerOne(dispatcher, message, caller, bytes.length);
      return reply && toJson(reply);
    }
    if (message.length === 0) throw invalid("The batch is empty.");
    if (message.length > LIMITS.batchCalls) {
      throw new KabukiError("api.too_large", `A batch may hold ${LIMITS.batchCalls} calls. Split this one.`);
    }
    const share = bytes.length / message.length;
    const all = await Promise.all(message.map((request) => answerOne(dispatcher, request, caller, share)));
    const replies = all.filter((reply) => reply !== undefined);
    return replies.length > 0 ? toJson(replies) : undefined;
  } catch (error) {
    return toJson({ jsonrpc: "2.0", id: null, error: dispatcher.failure(error) });
  }
}
