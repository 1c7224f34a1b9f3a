import { LIMITS } from "../api/index.js";
import { KabukiError } from "../common/errors.js";

const [QUOTE, BACKSLASH, SPACE, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\ []{}');
/** A batch and a request wrap the params, and one more level must stay for the check to see. */
const KEPT_LEVELS = LIMITS.nesting + 3;

/**
 * Blanks whatever lies far too deep, which would be slow to parse. The rest still parses, so the call can be
 * refused under its own id.
 */
function blankDepths(bytes: Buffer): void {
  let depth = 0;
  let inside = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth === KEPT_LEVELS) inside = at + 1;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (depth-- === KEPT_LEVELS) bytes.fill(SPACE as number, inside, at);
    }
  }
  if (depth >= KEPT_LEVELS) bytes.fill(SPACE as number, inside);
}

export function parseJson(bytes: Buffer): unknown {
  blankDepths(bytes);
  try {
    return JSON.parse(bytes.toString().replace(/^\uFEFF/, ""));
  } catch (error) {
    // The parser's own words may quote the text, which could hold a secret.
    const place = /position (\d+)/.exec(String(error))?.[1];
    throw new KabukiError(
      "api.parse_error",
      `The message is not valid JSON${place ? `, at character ${place}` : ""}.`,
    );
  }
}
