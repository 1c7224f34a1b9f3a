import { KabukiError } from "./errors.js";

/** What an Authorization header can carry. */
export const TOKEN_PATTERN = /^[!-~]+$/;

export function checkToken(token: string): void {
  if (TOKEN_PATTERN.test(token)) return;
  throw new KabukiError("daemon.bad_token", "A token must be one or more ASCII characters, with no spaces.");
}
