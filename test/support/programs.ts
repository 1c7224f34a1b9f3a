import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, it } from "vitest";
import { packagePath } from "../../src/common/paths.js";

/** These are Python modules. Their path is that of a python3 which can import them. */
const PYTHON_MODULES: Record<string, string> = { unicorn: "unicorn", pyserial: "serial" };
const OTHER_NAMES: Record<string, string[]> = { chromium: ["chromium-browser", "google-chrome"] };

export type Program =
  "micropython" | "mpy-cross" | "socat" | "chromium" | "unicorn" | "pyserial" | (string & {});

function candidates(names: string[]): string[] {
  const folders = [...(process.env.PATH ?? "").split(delimiter), packagePath(".tools", "bin")];
  const ending = process.platform === "win32" ? ".exe" : "";
  return names.flatMap((name) => folders.map((folder) => join(folder, name + ending))).filter(existsSync);
}

function search(name: Program): string | undefined {
  const module = PYTHON_MODULES[name];
  if (module === undefined) return candidates([name, ...(OTHER_NAMES[name] ?? [])])[0];
  // Debian's packages are seen only by Debian's python3, which need not come first on PATH.
  return ["/usr/bin/python3", ...candidates(["python3"])].find(
    (python) => spawnSync(python, ["-c", `import ${module}`]).status === 0,
  );
}

const found = new Map<Program, string | undefined>();

export function findProgram(name: Program): string | undefined {
  if (!found.has(name)) found.set(name, search(name));
  return found.get(name);
}

/** Call it inside a test or a hook, under `describeWith`. */
export function programPath(name: Program): string {
  const path = findProgram(name);
  if (path === undefined) throw new Error(`${name} is not installed. \`.ci/run\` shows how to install it.`);
  return path;
}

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
