import { KabukiError } from "../common/errors.js";

export const RECORDING_VERSION = 1;
/** The columns that a recording has before its nodes. */
export const LEADING_COLUMNS = ["tick", "timeMs"];
/** A CSV recording's last column: how many ticks were lost just before the row. Its name holds the version. */
export const GAP_COLUMN = `gap.v${RECORDING_VERSION}`;

export type Cell = string | number | boolean;

export interface Row {
  /** Its line in a CSV file, or its place among an MCAP file's messages, from 1. */
  line: number;
  cells: Cell[];
}

/** The places of the columns that a recording has besides its nodes. */
export interface OwnColumns {
  tick: number;
  timeMs: number;
  gap?: number;
}

/** An inputs file or a recording, being read. */
export interface Table {
  names: string[];
  /** Present for a recording. */
  recording?: OwnColumns;
  /** Whether commas part the cells, so that one inside a number may mark thousands. */
  commaSeparated?: boolean;
  /** What a row is called in a message. */
  unit: "line" | "message";
  rows: AsyncIterable<Row[]>;
}

export function checkVersion(file: string, version: unknown): void {
  if (Number(version) === RECORDING_VERSION) return;
  throw new KabukiError(
    "recording.version",
    `${file} is a recording in format ${Number(version)}, and this kabuki-bridge reads format ${RECORDING_VERSION}. Upgrade it.`,
  );
}

/** Undefined unless this is a recording's header, perhaps rearranged. Throws if it is one of another version. */
export function ownColumnsOf(file: string, names: string[]): OwnColumns | undefined {
  const lower = names.map((name) => name.toLowerCase());
  const [tick = -1, timeMs = -1] = LEADING_COLUMNS.map((name) => lower.indexOf(name.toLowerCase()));
  const gap = lower.findLastIndex((name) => /^gap\.v\d+$/.test(name));
  if (Math.min(tick, timeMs, gap) < 0) return undefined;
  checkVersion(file, lower[gap]?.slice("gap.v".length));
  return { tick, timeMs, gap };
}
