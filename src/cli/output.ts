import { once } from "node:events";
import { printable, printableLines } from "../common/printable.js";

/** What the bottom of the terminal shows for now, such as a live table. It steps aside for other output. */
let pinned: { stream: NodeJS.WriteStream; lines: string[] } | undefined;

function around(write: () => void): void {
  if (pinned) pinned.stream.write(`\u001b[${pinned.lines.length}A\u001b[J`);
  write();
  // Wrapping is off meanwhile, since a line of wide characters would take more rows than are erased.
  if (pinned) pinned.stream.write(`\u001b[?7l${pinned.lines.join("\n")}\n\u001b[?7h`);
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

/** Replaces the pinned lines of a terminal, cut to its size. No lines removes them. */
export function pin(stream: NodeJS.WriteStream, lines: string[]): void {
  const [height, width] = [(stream.rows || 24) - 1, (stream.columns || 80) - 1];
  const shown =
    lines.length > height
      ? [...lines.slice(0, height - 1), `… and ${lines.length - height + 1} more`]
      : lines;
  around(() => {
    pinned = shown.length
      ? { stream, lines: shown.map((line) => printable(line).slice(0, width)) }
      : undefined;
  });
}

/** A result, on standard output. */
export function print(text: string): void {
  around(() => process.stdout.write(`${printableLines(text)}\n`));
}

export function printJson(value: unknown, indent?: number): void {
  print(JSON.stringify(value, null, indent));
}

/** Waits for a slow reader of standard output. Call it between the pieces of a long result. */
export async function drained(): Promise<void> {
  if (process.stdout.writableNeedDrain) await once(process.stdout, "drain");
}

/** Progress or news, on standard error. */
export function note(text: string): void {
  around(() => process.stderr.write(`${printableLines(text)}\n`));
}

/** A line of the daemon's log, which is already safe and may be in colour. */
export function writeLog(line: string): void {
  around(() => process.stderr.write(line));
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}

/** Rows as lines, with their columns lined up. */
export function table(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

/** Shows a long step: as a percentage on a terminal, and otherwise as one line when it begins. */
export async function withProgress<Result>(
  work: (progress: (step: string, done?: number) => void) => Promise<Result>,
): Promise<Result> {
  const live = isTerminal(process.stderr) && !pinned;
  let last: string | undefined;
  try {
    return await work((step, done) => {
      if (live) pin(process.stderr, [`${step}…${done === undefined ? "" : ` ${Math.round(done * 100)}%`}`]);
      else if (step !== last) note(`${step}…`);
      last = step;
    });
  } finally {
    if (live) pin(process.stderr, []);
  }
}
