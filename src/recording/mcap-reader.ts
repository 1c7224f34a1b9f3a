import type { TypedMcapRecord } from "@mcap/core";
import { KabukiError } from "../common/errors.js";
import { peek } from "../common/peek.js";
import { MCAP_METADATA, MCAP_TOPIC, recordsOf } from "./mcap-records.js";
import { type Cell, checkVersion, LEADING_COLUMNS, type Recording, type Row, type Table } from "./table.js";

interface Message {
  tick: number;
  timeMs: number;
  values: Record<string, Cell>;
}

const decoder = new TextDecoder();

function messageIn(file: string, line: number, data: Uint8Array): Message {
  try {
    const message = JSON.parse(decoder.decode(data));
    const isCell = (value: unknown): boolean => typeof value !== "object";
    if (typeof message.tick === "number" && Object.values(message.values).every(isCell)) return message;
  } catch {
    // Reported below, with any other message that is not a tick.
  }
  throw new KabukiError("recording.damaged", `${file} is damaged: message ${line} does not hold a tick.`);
}

async function* messagesOf(
  file: string,
  batches: AsyncIterable<TypedMcapRecord[]>,
  recording: Recording,
): AsyncGenerator<Message[]> {
  const channels = new Set<number>();
  let line = 0;
  for await (const records of batches) {
    const messages: Message[] = [];
    for (const record of records) {
      if (record.type === "Metadata" && record.name === MCAP_METADATA) {
        checkVersion(file, record.metadata.get("version"));
        recording.rate = Number(record.metadata.get("rate")) || undefined;
      } else if (record.type === "Channel" && record.topic === MCAP_TOPIC) {
        channels.add(record.id);
      } else if (record.type === "Message" && channels.has(record.channelId)) {
        messages.push(messageIn(file, ++line, record.data));
      }
    }
    if (messages.length > 0) yield messages;
  }
}

export async function readMcap(
  file: string,
  bytes: AsyncIterable<Uint8Array>,
  warn: (text: string) => void,
): Promise<Table> {
  const records = recordsOf(file, bytes, () =>
    warn(`${file} has no proper end, so it is read as far as it goes.`),
  );
  const recording: Recording = { columns: { tick: 0, timeMs: 1 }, rate: undefined };
  const [head, batches] = await peek(messagesOf(file, records, recording), 1);
  const first = head[0]?.[0];
  if (!first) {
    throw new KabukiError(
      "recording.empty",
      `${file} has no ticks on the topic ${MCAP_TOPIC}. Make one with \`kabuki record\`.`,
    );
  }
  const names = Object.keys(first.values);
  async function* rows(): AsyncGenerator<Row[]> {
    let line = 0;
    for await (const messages of batches) {
      yield messages.map(({ tick, timeMs, values }) => ({
        line: ++line,
        cells: [tick, timeMs, ...names.map((name) => values[name] ?? "")],
      }));
    }
  }
  return {
    names: [...LEADING_COLUMNS, ...names],
    recording,
    unit: "message",
    rows: rows(),
  };
}
