import { describe, it } from "vitest";
import { findProgram, programPath } from "../../scripts/programs.mjs";

/** Call `programPath` inside a test or a hook, under `describeWith`. */
export { findProgram, programPath };

export type Program =
  "micropython" | "mpy-cross" | "socat" | "chromium" | "unicorn" | "pyserial" | (string & {});

/**
 * `describeWith("micropython", "socat")("title", () => { … })` is `describe` where those programs are
 * installed. Elsewhere it skips with a notice, or in CI fails.
 */
export function describeWith(...programs: Program[]): (title: string, body: () => void) => void {
  return (title, body) => {
    const missing = programs.filter((name) => findProgram(name) === undefined);
    if (missing.length === 0) return void describe(title, body);
    const need = `needs ${missing.join(" and ")}`;
    if (!process.env.CI) process.stderr.write(`Skipped "${title}": it ${need}.\n`);
    describe(title, () => {
      it.skipIf(!process.env.CI)(need, () => missing.forEach(programPath));
    });
  };
}
