import { createReadStream } from "node:fs";
import { realpath, rename, rm } from "node:fs/promises";
import { type IWritable, McapWriter } from "@mcap/core";
import { messageOf } from "../common/errors.js";
import { shortPath } from "../common/files.js";
import { MCAP_METADATA, MCAP_TOPIC, recordsOf } from "./mcap-records.js";
import { RECORDING_VERSION } from "./table.js";
import { RecordingFile, type Subject, type Tick, type Writer } from "./writer.js";

/** Gathers the library's many small writes into few. */
class Sink implements IWritable {
  readonly #pieces: Uint8Array[] = [];
  #position = 0;

  constructor(readonly file: RecordingFile) {}

  async write(bytes: Uint8Array): Promise<void> {
    this.#pieces.push(Buffer.from(bytes));
    this.#position += bytes.length;
  }

  position(): bigint {
    return BigInt(this.#position);
  }

  flush(): void {
    this.file.write(Buffer.concat(this.#pieces.splice(0)));
  }
}

function schemaOf({ columns }: Subject): object {
  return {
    type: "object",
    properties: {
      tick: { type: "integer", description: "Counts from 0 in each run." },
      timeMs: { type: "number", description: "The board's clock." },
      gap: { type: "integer", description: "How many ticks were lost just before this one." },
      values: {
        type: "object",
        properties: Object.fromEntries(columns.map(({ name, type }) => [name, { type }])),
      },
    },
  };
}

/** JSON has no NaN or infinity, so they are spelt out. */
function jsonOf(tick: Tick): Buffer {
  const spelt = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
  return Buffer.from(JSON.stringify(tick, spelt));
}

/** Replaces a finished file with the same in indexed chunks, which viewers need in order to seek. */
async function addIndex(path: string): Promise<void> {
  const copy = new RecordingFile(`${path}.${process.pid}.part`, false);
  try {
    const sink = new Sink(copy);
    const writer = new McapWriter({ writable: sink });
    let inData = true;
    for await (const records of recordsOf(path, createReadStream(path), () => {})) {
      for (const record of records) {
        if (record.type === "DataEnd") inData = false;
        if (!inData) break;
        if (record.type === "Header") await writer.start(record);
        else if (record.type === "Metadata") await writer.addMetadata(record);
        else if (record.type === "Schema") await writer.registerSchema(record);
        else if (record.type === "Channel") await writer.registerChannel(record);
        else if (record.type === "Message") await writer.addMessage(record);
      }
      sink.flush();
    }
    await writer.end();
    sink.flush();
    await rename(copy.path, path);
  } finally {
    copy.close();
    await rm(copy.path, { force: true });
  }
}

/** Writes without chunks, since a chunk and its index wait in memory, where a kill would lose them. */
export async function mcapWriter(
  file: RecordingFile,
  subject: Subject,
  warn: (text: string) => void,
): Promise<Writer> {
  const sink = new Sink(file);
  const writer = new McapWriter({ writable: sink, useChunks: false });
  const { graph, rate, model } = subject;
  await writer.start({ profile: "", library: "kabuki-bridge" });
  const facts = { version: String(RECORDING_VERSION), graph, rate: String(rate), model };
  await writer.addMetadata({ name: MCAP_METADATA, metadata: new Map(Object.entries(facts)) });
  const schemaId = await writer.registerSchema({
    name: "kabuki.Tick",
    encoding: "jsonschema",
    data: Buffer.from(JSON.stringify(schemaOf(subject))),
  });
  const channelId = await writer.registerChannel({
    topic: MCAP_TOPIC,
    schemaId,
    messageEncoding: "json",
    metadata: new Map(),
  });

  let start: { nanoseconds: bigint; timeMs: number } | undefined;
  let elapsedMs = 0;
  return {
    async write(ticks) {
      for (const tick of ticks) {
        // The board's clock counts whole milliseconds, so faster ticks are spaced by their period.
        if (start) elapsedMs = Math.max(tick.timeMs - start.timeMs, elapsedMs + Math.min(1, 1000 / rate));
        start ??= { nanoseconds: BigInt(Date.now()) * 1_000_000n, timeMs: tick.timeMs };
        const logTime = start.nanoseconds + BigInt(Math.round(elapsedMs * 1e6));
        await writer.addMessage({
          channelId,
          sequence: tick.tick % 2 ** 32,
          logTime,
          publishTime: logTime,
          data: jsonOf(tick),
        });
      }
      sink.flush();
    },
    async finish() {
      await writer.end();
      sink.flush();
      if (!file.isPlain) return;
      await realpath(file.path)
        .then(addIndex)
        .catch((error) => warn(`${shortPath(file.path)} is whole, but has no index. ${messageOf(error)}`));
    },
  };
}
