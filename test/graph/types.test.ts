import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../../src/common/paths.js";

it("gives nodes and graphs the types that types.check.ts states", () => {
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin", "tsc");
  const flags =
    "--ignoreConfig --noEmit --strict --skipLibCheck --target es2023 --module nodenext --types node";
  const { status, stdout } = spawnSync(
    process.execPath,
    [tsc, ...flags.split(" "), "test/graph/types.check.ts"],
    {
      cwd: packagePath(),
      encoding: "utf8",
    },
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
