// How smoothly the dashboard draws 16 signals at 1 kHz, and a graph of 1,000 nodes, beside an idle page.
// Usage: npm run bench:dashboard [-- PATH_OF_CHROMIUM]
import { pino } from "pino";
import { createFleet } from "../../dist/board/index.js";
import { startDaemon } from "../../dist/daemon/index.js";
import { cycler, graph } from "../../dist/graph/index.js";
import { VirtualBoard } from "../../dist/virtual/index.js";
import { launchBrowser } from "../browser.mjs";
import { programPath } from "../programs.mjs";

const SECONDS = 8;
const named = (count, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`n${index}`, make(index)]));
const chain = (index) =>
  Array.from({ length: 19 }).reduce((node, _, step) => node.add(step + 1), cycler(1000, index + 1));

/** Frames a second, the longest wait for one, and the CPU time of the page's main thread. */
async function measure(label, page, meanwhile = async () => {}) {
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busySeconds = async () =>
    (await tools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  const before = await busySeconds();
  let done = false;
  const counting = page
    .evaluate(async (seconds) => {
      const times = [await new Promise(requestAnimationFrame)];
      while (times.at(-1) - times[0] < seconds * 1000) times.push(await new Promise(requestAnimationFrame));
      return times.slice(1).map((time, index) => time - times[index]);
    }, SECONDS)
    .finally(() => (done = true));
  await meanwhile(() => done);
  const waits = await counting;
  const busy = (100 * ((await busySeconds()) - before)) / SECONDS;
  const figures = `${(waits.length / SECONDS).toFixed(0)} frames/s, longest ${Math.max(...waits).toFixed(0)} ms`;
  console.log(
    `${label}: ${figures}, main thread ${busy.toFixed(0)}% busy, ${((10 * busy * SECONDS) / waits.length).toFixed(1)} ms a frame`,
  );
}

const virtual = new VirtualBoard({ name: "bench" });
const fleet = createFleet();
const board = fleet.add(virtual.connector);
const daemon = await startDaemon({
  fleet,
  virtualBoards: [virtual],
  port: 0,
  logger: pino({ enabled: false }),
});
const browser = await launchBrowser(process.argv[2] ?? programPath("chromium"));
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(daemon.url);
  await measure("No graph", page);

  await board.flash(
    graph({ name: "signals", rate: 1000, watch: named(16, (index) => cycler(100, 0.05 * (index + 1))) }),
  );
  await page.waitForSelector(".box");
  const unplotted = page.locator('.box[aria-pressed="false"]');
  while (await unplotted.count()) await unplotted.first().click();
  await page.waitForTimeout(10_000);
  await measure("16 signals at 1 kHz, 10 s on screen", page);
  const { achievedHz, droppedSamples } = await board.stats();
  console.log(`  the board ticked at ${achievedHz.toFixed(0)} Hz, and dropped ${droppedSamples} samples`);

  await board.flash(graph({ name: "large", rate: 20, watch: named(50, chain) }));
  const start = performance.now();
  await page.reload();
  await page.locator(".box .value", { hasText: /\d/ }).first().waitFor();
  console.log(
    `1,000 nodes: ${(performance.now() - start).toFixed(0)} ms from loading the page to live values`,
  );
  await measure("1,000 nodes, at rest", page);
  await page.mouse.move(600, 400);
  await page.mouse.down();
  await measure("1,000 nodes, panning", page, async (done) => {
    for (let step = 0; !done(); step++)
      await page.mouse.move(500 + 300 * Math.cos(step / 20), 300 + 180 * Math.sin(step / 20));
  });
} finally {
  await browser.close();
  await daemon.close();
  await fleet.close();
  await virtual.close();
}
