import { isIPv6 } from "node:net";
import { KabukiError } from "./errors.js";
import { quote } from "./text.js";

export const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** A host and port, as a URL spells them. */
export function parseHost(host: string): URL | undefined {
  return /[\s/\\@?#]/.test(host) ? undefined : parseUrl(`http://${isIPv6(host) ? `[${host}]` : host}`);
}

export function hostName(host: string): string {
  const name = parseHost(host)?.hostname;
  if (name) return name;
  throw new KabukiError(
    "daemon.bad_host",
    `${quote(host)} is not a host name or an address, such as 127.0.0.1.`,
  );
}

export function originName(origin: string): string {
  const url = parseUrl(origin);
  if (url?.protocol.startsWith("http")) return url.origin;
  throw new KabukiError(
    "daemon.bad_origin",
    `${quote(origin)} is not an origin, such as http://localhost:5173.`,
  );
}
