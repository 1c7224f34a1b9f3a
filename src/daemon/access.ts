import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIPv4 } from "node:net";
import { hostname as machineName } from "node:os";
import { LIMITS, type Right } from "../api/index.js";
import { hostName, originName, parseHost, parseUrl } from "../common/addresses.js";
import { KabukiError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { checkToken } from "../common/tokens.js";

export interface AccessOptions {
  /** Grants control. Once this or `readToken` is set, every method needs one of them. */
  token?: string;
  /** Grants watching. */
  readToken?: string;
  /** More names by which the daemon may be reached, such as `robot.example.org`. */
  allowedHosts?: readonly string[];
  /** Other pages that may use the daemon, such as `http://localhost:5173`. */
  allowedOrigins?: readonly string[];
}

const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

function isLoopback(name: string): boolean {
  return name === "localhost" || name === "[::1]" || (isIPv4(name) && name.startsWith("127."));
}

function checkTokens(host: string, { token, readToken }: AccessOptions): void {
  for (const given of [token, readToken]) if (given !== undefined) checkToken(given);
  if (token !== undefined && token === readToken) {
    throw new KabukiError(
      "daemon.bad_token",
      "The read token must differ from the token that grants control.",
    );
  }
  if (token === undefined && readToken === undefined && !isLoopback(hostName(host))) {
    throw new KabukiError(
      "daemon.token_required",
      `On ${host}, anyone on the network could drive the robot. Set a token with --token, or listen on 127.0.0.1.`,
    );
  }
}

/** Decides where a request may come from, and what it may do. */
export class Access {
  readonly #hosts: Set<string>;
  readonly #origins: Set<string>;
  readonly #grants: { right: Right; digest: Buffer }[] = [];

  constructor(host: string, options: AccessOptions) {
    checkTokens(host, options);
    this.#hosts = new Set([host, ...(options.allowedHosts ?? [])].map(hostName));
    if (!isLoopback(hostName(host))) {
      const machine = machineName().toLowerCase();
      this.#hosts.add(machine).add(`${machine}.local`);
    }
    this.#origins = new Set(options.allowedOrigins?.map(originName));
    if (options.token) this.#grants.push({ right: "control", digest: digest(options.token) });
    if (options.readToken) this.#grants.push({ right: "watch", digest: digest(options.readToken) });
  }

  /** Refuses another site's page, and a foreign name that has been pointed at this address. */
  checkSource({ headers, socket }: IncomingMessage): void {
    const host = parseHost(headers.host ?? "");
    const reachedAt = parseHost(socket.localAddress?.replace(/^::ffff:/, "") ?? "")?.hostname;
    if (
      !host ||
      !(isLoopback(host.hostname) || host.hostname === reachedAt || this.#hosts.has(host.hostname))
    ) {
      throw new KabukiError(
        "access.foreign_host",
        `The daemon does not go by the name ${quote(headers.host ?? "")}. Use its address, or add the name to allowedHosts.`,
      );
    }
    if (headers.origin === undefined || this.invites(headers.origin)) return;
    const origin = parseUrl(headers.origin);
    const sameName =
      origin &&
      (origin.hostname === host.hostname || (isLoopback(origin.hostname) && isLoopback(host.hostname)));
    if (!sameName || origin.port !== host.port || !origin.protocol.startsWith("http")) {
      throw new KabukiError(
        "access.foreign_origin",
        `A page from ${quote(headers.origin)} may not use this daemon. If it is yours, add it to allowedOrigins.`,
      );
    }
  }

  invites(origin: string): boolean {
    return this.#origins.has(origin);
  }

  rightOf({ headers, url = "" }: IncomingMessage): Right {
    if (this.#grants.length === 0) return "control";
    const token = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? queryOf(url).get("token");
    if (!token) {
      throw new KabukiError("access.unauthorized", "The daemon needs its token, and none was sent.");
    }
    // Digests are of one length, so the time taken tells nothing about a token.
    const offered = digest(token);
    const [grant] = this.#grants.filter((known) => timingSafeEqual(known.digest, offered));
    if (grant) return grant.right;
    throw new KabukiError(
      "access.unauthorized",
      "The token is wrong. Use one that the daemon was started with.",
    );
  }
}

export function mostBytes(right: Right): number {
  return right === "watch" ? LIMITS.watchMessageBytes : LIMITS.messageBytes;
}

export function queryOf(url: string): URLSearchParams {
  return new URLSearchParams(url.includes("?") ? url.slice(url.indexOf("?")) : "");
}
