import { TextDecoder } from "node:util";
import { encodingOf } from "../../common/encoding.js";

/** `decodeText` for a file of any size: pieces of text with no byte-order mark, whose lines end in `\n`. */
export async function* textOf(head: Uint8Array, bytes: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder(encodingIn(head));
  let [first, afterReturn] = [true, false];
  for await (const chunk of bytes) {
    let text = decoder.decode(chunk, { stream: true });
    if (text === "") continue;
    if (first) text = text.replace(/^\uFEFF+/, "");
    if (afterReturn && text.startsWith("\n")) text = text.slice(1);
    [first, afterReturn] = [false, text.endsWith("\r")];
    // Old DOS programs end a file with Ctrl-Z.
    yield text.replace(/\r\n?/g, "\n").replaceAll("\u001a", "");
  }
  yield decoder.decode();
}

function encodingIn(head: Uint8Array): string {
  const encoding = encodingOf(head);
  try {
    new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(head, { stream: true });
    return encoding;
  } catch {
    return "windows-1252";
  }
}
