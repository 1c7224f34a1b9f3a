import { type Logger, pino, destination as writeTo } from "pino";
import { prettyFactory } from "pino-pretty";
import { printableLines } from "../common/printable.js";

export type { Logger };

export interface LoggerOptions {
  /** A pino level: by default `info`; `debug` adds connections and refused calls. */
  level?: string;
  /** Lines for people, in place of JSON. By default, whether standard error is a terminal. */
  readable?: boolean;
  /** Takes each line, in place of standard error. */
  write?: (line: string) => void;
}

const UNWRITTEN_BYTES = 1024 * 1024;

/** Text from a board or a client must not steer the terminal, nor pass for a line of ours. */
function harmless(text: string): string {
  return printableLines(text).replaceAll("\n", "\n    ");
}

/** Logs to standard error. */
export function createLogger({
  level = "info",
  readable = process.stderr.isTTY,
  write,
}: LoggerOptions = {}): Logger {
  // Lines are dropped when nobody reads them, since a blocked daemon could not stop a robot.
  const destination = write ? { write } : writeTo({ dest: 2, sync: false, maxLength: UNWRITTEN_BYTES });
  if (!readable) return pino({ level, base: null }, destination);
  const prettify = prettyFactory({
    colorize: Boolean(process.stderr.isTTY) && !process.env.NO_COLOR,
    translateTime: "SYS:HH:MM:ss",
    ignore: "board,code,source",
    messageFormat: (entry, key) => harmless(`${entry.board ? `${entry.board}: ` : ""}${entry[key] ?? ""}`),
  });
  return pino({ level, base: null }, { write: (line) => destination.write(prettify(line)) });
}
