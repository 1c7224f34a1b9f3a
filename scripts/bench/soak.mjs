// Streams and sets params through one fault after another, and prints the daemon's memory: npm run soak -- --minutes 10
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { parseArgs } from "node:util";
import { WebSocket } from "ws";
import { connect } from "../../dist/client/index.js";
import { startServer, wavesGraph } from "./servers.mjs";

const RATE = 1000;
const ROWS = 20;
const RECOVERY_MS = 30_000;
/** What the peak of the last quarter may exceed that of the second by. The first is warm-up. */
const TOLERATED_MB = { heapUsed: 2, rss: 40 };
const minutes = Number(parseArgs({ options: { minutes: { type: "string", default: "10" } } }).values.minutes);
if (!(minutes > 0)) throw new Error("--minutes takes a number above 0.");

const server = await startServer("daemon");
const client = await connect(server.url);
const board = client.board();
const counts = { samples: 0, sets: 0, faults: 0 };
const flash = () => board.flash(wavesGraph(RATE, 0.1 + Math.random()));

async function reach(...states) {
  for (const end = performance.now() + RECOVERY_MS; performance.now() < end; await delay(20)) {
    if (states.includes((await client.call("boards.list"))[0].state)) return;
  }
  throw new Error(`The board did not become ${states.join(" or ")}.`);
}

async function stranger(...methods) {
  const socket = new WebSocket(`${server.url.replace("http", "ws")}/ws`).on("error", () => {});
  await once(socket, "open");
  for (const method of methods) socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method }));
  return socket;
}

const faults = {
  async unplug() {
    await client.call("virtual.unplug");
    await reach("offline");
    await client.call("virtual.plug");
  },
  async powerCut() {
    await client.call("virtual.powerCycle");
    await reach("idle");
    await flash();
  },
  flash,
  async unplugDuringFlash() {
    await Promise.allSettled([flash(), delay(5 * Math.random()).then(faults.unplug)]);
  },
  async stop() {
    await board.stop();
    await board.resume();
  },
  async release() {
    await client.call("board.release");
    await client.call("board.acquire");
  },
  async clientDies() {
    const socket = await stranger("values.subscribe", "board.claim");
    await delay(200);
    socket.terminate();
    await delay(200);
  },
  async nonsense() {
    const socket = await stranger("no.such", "graph.flash");
    for (const text of ["{", "[".repeat(100_000), "[]"]) socket.send(text);
    socket.close();
    await once(socket, "close");
  },
};

await flash();
await board.subscribe(({ samples }) => {
  counts.samples += samples.length;
});
const stalled = await stranger("values.subscribe", "values.subscribe");
stalled.pause();
// Sets fail while a fault lasts, as they should.
const setter = setInterval(
  () =>
    board.set({ probe: Math.random() }).then(
      () => counts.sets++,
      () => {},
    ),
  5,
);

const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
const print = (...cells) => console.log(cells.map((cell) => String(cell).padStart(11)).join(""));
const history = [];
const start = performance.now();
print("seconds", "heap MB", "buffers MB", "RSS MB", "handles", "faults", "samples", "sets");
for (let row = 1; row <= ROWS; row++) {
  do {
    await Object.values(faults)[counts.faults++ % Object.keys(faults).length]();
    await reach("running");
    // The first subscription must have come through every fault.
    const before = counts.samples;
    for (const end = performance.now() + RECOVERY_MS; counts.samples < before + RATE; await delay(20)) {
      if (performance.now() > end) throw new Error(`Samples did not resume after fault ${counts.faults}.`);
    }
  } while (performance.now() - start < (row * minutes * 60_000) / ROWS);
  const memory = await server.memory();
  history.push(memory);
  const used = [memory.heapUsed, memory.arrayBuffers, memory.rss].map(megabytes);
  print(
    Math.round((performance.now() - start) / 1000),
    ...used,
    memory.handles,
    counts.faults,
    counts.samples,
    counts.sets,
  );
}

clearInterval(setter);
stalled.terminate();
client.close();
await server.stop();
for (const [kind, tolerated] of Object.entries(TOLERATED_MB)) {
  const peak = (quarter) =>
    Math.max(...history.slice(((quarter - 1) * ROWS) / 4, (quarter * ROWS) / 4).map((row) => row[kind]));
  const growth = Number(megabytes(peak(4) - peak(2)));
  console.log(
    `${kind} grew by ${growth} MB from the second quarter to the last (aim: ${tolerated} at most).`,
  );
  if (growth > tolerated) process.exitCode = 1;
}
