import { existsSync } from "node:fs";
import staticFiles from "@fastify/static";
import { type FastifyInstance, type FastifyReply, fastify } from "fastify";
import { httpStatus, LIMITS, toJson, tooLarge } from "../api/index.js";
import { isKabukiError, KabukiError, messageOf } from "../common/errors.js";
import { packagePath } from "../common/paths.js";
import { serveHttp } from "./http.js";
import { type Gateway, serveWebSocket } from "./websocket.js";

/** A certificate chain and its private key, as PEM. */
export interface TlsOptions {
  cert: string | Buffer;
  key: string | Buffer;
}

const REQUEST_MS = 60_000;

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; font-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  // The page's address may hold a token.
  "referrer-policy": "no-referrer",
};

/** Fastify's own refusals, in our words: its words may quote the address, token and all. */
function translate(error: unknown): unknown {
  const status = isKabukiError(error) ? undefined : (error as { statusCode?: number } | null)?.statusCode;
  if (status === undefined || status >= 500) return error;
  if (status === 413) return tooLarge();
  return new KabukiError("api.invalid_request", "The HTTP request is malformed. Check its path and headers.");
}

function createApp(
  tls: TlsOptions | undefined,
  refuse: (error: unknown, reply: FastifyReply) => void,
): FastifyInstance {
  const options = {
    bodyLimit: LIMITS.messageBytes,
    requestTimeout: REQUEST_MS,
    forceCloseConnections: true,
    frameworkErrors: (error: unknown, _request: unknown, reply: unknown) =>
      refuse(error, reply as FastifyReply),
  };
  if (!tls) return fastify(options);
  try {
    if (tls.cert.length === 0 || tls.key.length === 0) throw new Error("one of them is empty");
    return fastify({ ...options, https: tls }) as unknown as FastifyInstance;
  } catch (cause) {
    const message = `The TLS certificate and key cannot be used (${messageOf(cause)}). Give a matching pair, as PEM.`;
    throw new KabukiError("daemon.bad_tls", message, { cause });
  }
}

/** Every route, behind the Host and Origin checks. */
export async function createServer(gateway: Gateway, tls: TlsOptions | undefined): Promise<FastifyInstance> {
  const { access, dispatcher } = gateway;
  const refuse = (cause: unknown, reply: FastifyReply): void => {
    const error = dispatcher.failure(translate(cause));
    const status = httpStatus(error);
    if (status === 401) reply.header("www-authenticate", "Bearer");
    reply.code(status).type("application/json").send(toJson({ error }));
  };
  const app = createApp(tls, refuse);
  app.setErrorHandler((error, _request, reply) => refuse(error, reply));
  // First, since its hooks are what close the socket of a refused upgrade.
  await serveWebSocket(app, gateway);
  app.addHook("onRequest", async ({ raw, headers, method }, reply) => {
    reply.headers(HEADERS);
    access.checkSource(raw);
    if (headers.origin === undefined || !access.invites(headers.origin)) return;
    reply.header("access-control-allow-origin", headers.origin).header("vary", "origin");
    if (method !== "OPTIONS") return;
    return reply.header("access-control-allow-headers", "authorization, content-type").code(204).send();
  });
  await serveHttp(app, gateway);
  const root = packagePath("dist", "dashboard");
  if (existsSync(root)) await app.register(staticFiles, { root, dotfiles: "ignore" });
  return app;
}
