// Control characters, line separators, and the marks that reverse the direction of text.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text that is safe on one line of a terminal. Escapes are JSON's, so JSON stays the same JSON. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) =>
    found === "\t" ? " " : `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The same for text of several lines. */
export function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join("\n");
}
