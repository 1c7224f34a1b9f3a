import { firmware } from "../bundle/index.js";
import { isKabukiError } from "../common/errors.js";

/** The board's traceback, if the error is a command that it refused. */
export function tracebackOf(error: unknown): string | undefined {
  return isKabukiError(error) && error.code === "link.refused" ? readable(error.message) : undefined;
}

export function readable(traceback: string): string {
  return firmware().restoreNames(traceback.replaceAll("\r", "").trim());
}

export function lastLine(traceback: string): string {
  return traceback.slice(traceback.lastIndexOf("\n") + 1);
}

/** The firmware has no room for messages, so it refuses with one word, such as `expired`. */
export function refusedAs(error: unknown, word: string): boolean {
  return tracebackOf(error)?.endsWith(`ValueError: ${word}`) ?? false;
}
