import { createReadStream } from "node:fs";
import { fileError, shortPath } from "../../common/files.js";
import { peek } from "../../common/peek.js";
import type { Table } from "../../recording/table.js";
import { readCsv } from "./csv.js";
import { textOf } from "./text.js";

const HEAD_BYTES = 2 ** 16;
const MCAP_MAGIC = "\x89MCAP";

async function* bytesOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === "-" ? process.stdin : createReadStream(path);
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

/** What an inputs file is called in a message. */
export function fileName(path: string): string {
  return path === "-" ? "standard input" : shortPath(path);
}

/** Opens CSV or MCAP, whatever the file is called. `-` is standard input. */
export async function openTable(
  path: string,
  isInput: (name: string) => boolean,
  warn: (text: string) => void,
): Promise<Table> {
  const [top, bytes] = await peek(bytesOf(path), HEAD_BYTES);
  const head = Buffer.concat(top);
  if (head.toString("latin1", 0, MCAP_MAGIC.length) === MCAP_MAGIC) {
    const { readMcap } = await import("../../recording/mcap-reader.js");
    return readMcap(fileName(path), bytes, warn);
  }
  return readCsv(fileName(path), textOf(head, bytes), isInput);
}
