import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));

// Standard output stays clean, since `npm pack` and `npm run -s` print their results there.
const { status } = spawnSync(process.execPath, [join(typescript, "bin", "tsc")], {
  cwd: root,
  stdio: ["ignore", 2, 2],
});
process.exit(status ?? 1);
