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

/** An inputs file or a recording, being read. */
export interface Table {
  names: string[];
  /** If so, its names start with LEADING_COLUMNS. */
  isRecording: boolean;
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

/** Throws if it is a recording's header, but of another version. */
export function isRecordingHeader(file: string, names: string[]): boolean {
  const version = /^gap\.v(\d+)$/i.exec(names.at(-1) ?? "")?.[1];
  if (
    version === undefined ||
    LEADING_COLUMNS.some((name, index) => names[index]?.toLowerCase() !== name.toLowerCase())
  )
    return false;
  checkVersion(file, version);
  return true;
}
