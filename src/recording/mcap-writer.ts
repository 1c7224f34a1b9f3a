import { createReadStream } from "node:fs";
import { realpath, rename, rm } from "node:fs/promises";
import { type IWritable, McapRecordBuilder, McapWriter } from "@mcap/core";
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
    for await (const records of recordsOf(path, createReadStream(path), () => {})) {
      for (const record of records) {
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

/** Writes bare records, since the library's writer keeps messages in memory, where a kill would lose them. */
export function mcapWriter(file: RecordingFile, subject: Subject, warn: (text: string) => void): Writer {
  const records = new McapRecordBuilder();
  const flush = (): void => {
    file.write(records.buffer);
    records.reset();
  };
  const { graph, rate, model } = subject;
  const facts = { version: String(RECORDING_VERSION), graph, rate: String(rate), model };
  const schema = Buffer.from(JSON.stringify(schemaOf(subject)));
  // These are the ids that the library gives first, so messages keep theirs when they are indexed.
  const [schemaId, channelId] = [1, 0];
  records.writeMagic();
  records.writeHeader({ profile: "", library: "kabuki-bridge" });
  records.writeMetadata({ name: MCAP_METADATA, metadata: new Map(Object.entries(facts)) });
  records.writeSchema({ id: schemaId, name: "kabuki.Tick", encoding: "jsonschema", data: schema });
  records.writeChannel({
    id: channelId,
    topic: MCAP_TOPIC,
    schemaId,
    messageEncoding: "json",
    metadata: new Map(),
  });

  let start: { nanoseconds: bigint; timeMs: number } | undefined;
  let elapsedMs = 0;
  return {
    write(ticks) {
      for (const tick of ticks) {
        // The board's clock counts whole milliseconds, so faster ticks are spaced by their period.
        if (start) elapsedMs = Math.max(tick.timeMs - start.timeMs, elapsedMs + Math.min(1, 1000 / rate));
        start ??= { nanoseconds: BigInt(Date.now()) * 1_000_000n, timeMs: tick.timeMs };
        const logTime = start.nanoseconds + BigInt(Math.round(elapsedMs * 1e6));
        records.writeMessage({
          channelId,
          sequence: tick.tick % 2 ** 32,
          logTime,
          publishTime: logTime,
          data: jsonOf(tick),
        });
      }
      flush();
    },
    async finish() {
      records.writeDataEnd({ dataSectionCrc: 0 });
      records.writeFooter({ summaryStart: 0n, summaryOffsetStart: 0n, summaryCrc: 0 });
      records.writeMagic();
      flush();
      if (!file.isPlain) return;
      await realpath(file.path)
        .then(addIndex)
        .catch((error) => warn(`${shortPath(file.path)} is whole, but has no index. ${messageOf(error)}`));
    },
  };
}
