// How long after a save under `kabuki dev` a client sees the new graph's values, on the virtual board.
// Usage: npm run bench:save [-- SAVES]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { connect } from "../../dist/client/index.js";
import { packagePath } from "../../dist/common/paths.js";

const TARGET_MS = 200;
/** Nobody saves more often, and the loader gets its next worker ready meanwhile. */
const PAUSE_MS = 400;
const saves = Number(process.argv[2] ?? 30);

const walker = readFileSync(packagePath("test", "fixtures", "kabuki-cases", "walker", "graph.ts"), "utf8");
const folder = mkdtempSync(join(tmpdir(), "kabuki-bench-"));
const file = join(folder, "graph.ts");
const save = (mark) =>
  writeFileSync(file, walker.replace("watch: {", `watch: { mark: stride.add(${mark}).floor(),`));

save(0);
const args = [packagePath("dist", "cli", "main.js"), "dev", file, "--virtual", "--port", "0"];
const dev = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "ignore"] });
try {
  const [printed] = await once(dev.stdout, "data");
  const client = await connect(/http\S+/.exec(printed)[0]);
  const running = (wanted) => client.board().until(({ mark }) => mark === wanted, { timeoutMs: 30_000 });
  await running(0);

  const times = [];
  for (let mark = 1; mark <= saves; mark++) {
    const seen = running(mark);
    await delay(PAUSE_MS);
    const began = performance.now();
    save(mark);
    await seen;
    times.push(performance.now() - began);
  }
  client.close();

  times.sort((a, b) => a - b);
  const at = (part) => times[Math.min(saves - 1, Math.floor(part * saves))].toFixed(0);
  console.log(
    `${saves} saves of the walker: median ${at(0.5)} ms, 90% within ${at(0.9)} ms, worst ${at(1)} ms`,
  );
  console.log(`The median is ${(at(0.5) / TARGET_MS).toFixed(2)} of the ${TARGET_MS} ms target.`);
} finally {
  dev.kill();
  rmSync(folder, { recursive: true });
}
