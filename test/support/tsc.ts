import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { packagePath } from "../../src/common/paths.js";

const TSC = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin", "tsc");

/** Runs the type checker from the package's root. */
export function tsc(...args: string[]): { status: number | null; stdout: string } {
  const { status, stdout } = spawnSync(process.execPath, [TSC, ...args], {
    cwd: packagePath(),
    encoding: "utf8",
  });
  return { status, stdout };
}
