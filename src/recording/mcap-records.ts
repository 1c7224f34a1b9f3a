import { McapStreamReader, type TypedMcapRecord } from "@mcap/core";
import { KabukiError, messageOf } from "../common/errors.js";

export const MCAP_TOPIC = "/kabuki";
/** The name of the metadata record that holds the format's version. */
export const MCAP_METADATA = "kabuki-recording";
const LARGEST_RECORD = 64 * 2 ** 20;

/** An MCAP file's records, in batches. It may end anywhere, and `cutShort` is called if that is before its footer. */
export async function* recordsOf(
  file: string,
  bytes: AsyncIterable<Uint8Array>,
  cutShort: () => void,
): AsyncGenerator<TypedMcapRecord[]> {
  const reader = new McapStreamReader();
  for await (const chunk of bytes) {
    const records: TypedMcapRecord[] = [];
    try {
      reader.append(chunk);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) records.push(record);
      if (reader.bytesRemaining() > LARGEST_RECORD) throw new Error("a record is over 64 MiB");
    } catch (error) {
      const problem = messageOf(error);
      throw /compression/i.test(problem)
        ? new KabukiError(
            "recording.compressed",
            `${file} has been compressed. Undo that with \`mcap compress --compression none\`.`,
          )
        : new KabukiError(
            "recording.damaged",
            `${file} is damaged: ${problem}. \`mcap recover\` may save part of it.`,
          );
    }
    yield records;
    if (reader.done()) return;
  }
  cutShort();
}
