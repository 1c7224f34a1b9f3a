import { nameCell, numberCell } from "../recording/cells.js";
import type { Batch } from "./run.js";
import type { Signal } from "./signals.js";

/** The results as CSV, in pieces. The header waits for the first results, so that a refused file prints nothing. */
export async function* csvOf(watched: Signal[], batches: AsyncIterable<Batch>): AsyncGenerator<string> {
  let text = `${["tick", ...watched.map(({ name }) => nameCell(name))].join(",")}\n`;
  // Most nodes rest most of the time, and finding the shortest decimal is the slow part.
  const columns = watched.map(({ type }) => ({ isBoolean: type === "boolean", value: 0, cell: ",0" }));
  for await (const { firstTick, ticks, values } of batches) {
    let at = 0;
    for (let tick = firstTick; tick < firstTick + ticks; tick++) {
      text += tick;
      for (const column of columns) {
        const value = values[at++] as number;
        if (value !== column.value) {
          column.value = value;
          column.cell = `,${column.isBoolean ? Number(value !== 0) : numberCell(value)}`;
        }
        text += column.cell;
      }
      text += "\n";
    }
    yield text;
    text = "";
  }
  if (text) yield text;
}
