import { createReadStream } from "node:fs";
import { fileError, shortPath } from "../../common/files.js";
import type { Table } from "../../recording/table.js";
import { readCsv } from "./csv.js";
import { peek } from "./peek.js";
import { textOf } from "./text.js";

const HEAD_BYTES = 2 ** 16;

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
export async function openTable(path: string, isInput: (name: string) => boolean): Promise<Table> {
  const [top, bytes] = await peek(bytesOf(path), HEAD_BYTES);
  const head = Buffer.concat(top);
  return readCsv(fileName(path), textOf(head, bytes), isInput);
}
