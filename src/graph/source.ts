import type { SourceLocation } from "../common/errors.js";

/** Formatting a frame through a source map is slow, so the short look, which nearly always does, comes first. */
const FRAME_COUNTS = [7, 50];

function parseFrame(text: string): SourceLocation | undefined {
  const pattern = text.endsWith(")") ? /\((.+):(\d+):(\d+)\)$/ : /^\s*at (?:async )?(.+):(\d+):(\d+)$/;
  const [, place, line, column] = pattern.exec(text) ?? [];
  if (place === undefined || place.startsWith("node:")) return undefined;
  const file = place.startsWith("file://")
    ? decodeURIComponent(place.replace(/^file:\/\/(\/(?=[A-Za-z]:))?/, ""))
    : place;
  return { file, line: Number(line), column: Number(column) };
}

function frames(count: number): SourceLocation[] {
  const usual = Error.stackTraceLimit;
  Error.stackTraceLimit = count;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = usual;
  return stack.split("\n").flatMap((text) => parseFrame(text) ?? []);
}

/** The place in the user's code that called into this library, if the stack shows one. */
export function callSite(): SourceLocation | undefined {
  for (const count of FRAME_COUNTS) {
    // The top frame is this file, by whatever name bundlers and source maps have given it.
    const [own, ...callers] = frames(count);
    if (!own) return undefined;
    const library = own.file.replace(/source\.[jt]s$/, "");
    const outside = callers.find(({ file }) => !file.startsWith(library));
    if (outside) return outside;
  }
  return undefined;
}
