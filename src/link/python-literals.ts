const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\" };

/** Printable ASCII only, so that neither the raw REPL nor a terminal between finds a meaning in it. */
function literal(text: string): string {
  const mark = text.split("'").length > text.split('"').length ? '"' : "'";
  const body = text.replace(/[^ -~]|["'\\]/gu, (character) => {
    if (character === '"' || character === "'") return character === mark ? `\\${mark}` : character;
    const point = character.codePointAt(0) ?? 0;
    const [letter, digits] = point < 0x100 ? ["x", 2] : point < 0x10000 ? ["u", 4] : ["U", 8];
    return SHORT_ESCAPES[character] ?? `\\${letter}${point.toString(16).padStart(digits, "0")}`;
  });
  return mark + body + mark;
}

export function pythonString(text: string): string {
  // The round trip replaces a lone surrogate, which has no UTF-8 form.
  return literal(Buffer.from(text).toString());
}

export function pythonBytes(bytes: Uint8Array): string {
  return `b${literal(Buffer.from(bytes).toString("latin1"))}`;
}
