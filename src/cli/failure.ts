import { formatLocation, isKabukiError, KabukiError, type SourceLocation } from "../common/errors.js";
import { printable } from "../common/printable.js";
import { note } from "./output.js";

const USAGE = "cli.usage";

/** The daemon's messages speak of its API. These give the way out on a command line. */
const ADVICE: Record<string, string> = {
  "access.unauthorized": " Pass it with --token, or in KABUKI_TOKEN.",
  "board.ambiguous": " Use --board.",
  "board.released": " The command for that is `kabuki acquire`.",
};

/** A command typed wrongly, which ends with status 2. */
export function usageError(message: string): KabukiError {
  return new KabukiError(USAGE, message);
}

function excerpt({ line, column, text }: SourceLocation): string[] {
  if (!text?.trim()) return [];
  const gutter = " ".repeat(String(line).length);
  const caret = column <= text.length + 1 ? [`  ${gutter} | ${" ".repeat(Math.max(0, column - 1))}^`] : [];
  return [`  ${line} | ${printable(text)}`, ...caret];
}

/** An error for people. Only a fault of ours, with no known cause, shows its stack. */
export function describeError(error: unknown): string {
  if (!isKabukiError(error))
    return `error: ${error instanceof Error ? (error.stack ?? error.message) : error}`;
  const { code, message, location } = error;
  const headline = code === USAGE ? `error: ${message}` : `error: ${message}${ADVICE[code] ?? ""} [${code}]`;
  if (!location) return headline;
  return [`${printable(formatLocation(location))}: ${headline}`, ...excerpt(location)].join("\n");
}

/** Shows the error and gives the exit status for it. */
export function reportError(error: unknown): number {
  note(describeError(error));
  return isKabukiError(error) && error.code === USAGE ? 2 : 1;
}
