// npm run bench [-- --original PATH]: what a tick costs in each engine. docs/performance.md gives the method.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { firmware } from "../../dist/bundle/index.js";
import { reportError, usageError } from "../../dist/cli/failure.js";
import { packagePath } from "../../dist/common/paths.js";
import { loadGraph } from "../../dist/loader/index.js";
import { EngineProcess } from "../m4/engine-process.mjs";
import { programPath } from "../programs.mjs";
import { caseOf, chainGraph } from "./cases.mjs";

const ROUNDS = 9;
const HEAP = "2M";
const WALKER = packagePath("test", "fixtures", "kabuki-cases", "walker");

/** Times walkers.py, once it has shown that it computes the same. */
function timeWalker({ signals, rows, answers }, ...args) {
  const columns = ["speed", "stride", "accel.x", "accel.y"].map((name) => signals.find(name).places[0]);
  const input = JSON.stringify(rows.map((row) => columns.map((column) => row[column])));
  const script = packagePath("scripts", "bench", "walkers.py");
  const printed = execFileSync(programPath("micropython"), ["-X", `heapsize=${HEAP}`, script, ...args], {
    input,
  });
  const [microseconds, outputs] = JSON.parse(printed);
  if (!answers.every((answer, index) => Math.abs(outputs[index] - answer) < 0.001)) {
    throw new Error(`walkers.py ${args} gave ${outputs}, and the graph ${answers}.`);
  }
  return microseconds;
}

/** The least time of each, from rounds in which they take turns. */
async function race(contenders) {
  const best = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, time] of Object.entries(contenders))
      best[name] = Math.min(best[name] ?? Infinity, await time());
  }
  return best;
}

async function timeEngine(engine, { image, first, rows }) {
  await engine.load(image);
  return engine.clock(first, rows);
}

async function countInstructions(fast, { image, registers, first, rows }) {
  await fast.load(image, registers);
  const ticks = await fast.run(first, rows);
  return Math.round(ticks.reduce((sum, { instructions }) => sum + instructions, 0) / ticks.length);
}

function originalAt(path) {
  const checkout = resolve(process.env.INIT_CWD ?? ".", path);
  if (existsSync(join(checkout, "kabuki", "operators.py"))) return checkout;
  throw usageError(
    `${checkout} is no checkout of dastultz/micropython-kabuki: it has no kabuki/operators.py.`,
  );
}

const tenths = (value) => Math.round(10 * value) / 10;

async function bench(engines) {
  const { values } = parseArgs({ options: { original: { type: "string" } } });
  const original = values.original === undefined ? undefined : originalAt(values.original);
  for (const unrolled of [false, true])
    engines.push(await EngineProcess.portable(firmware(), { unrolled, heap: HEAP }));
  engines.push(await EngineProcess.fast(firmware()));
  const [looping, unrolled, fast] = engines;
  const walker = await caseOf((await loadGraph(join(WALKER, "graph.ts"))).graph, {
    inputs: join(WALKER, "inputs.csv"),
  });

  const times = await race({
    ...(original ? { "original Kabuki": () => timeWalker(walker, original) } : {}),
    "portable engine, on a small heap": () => timeEngine(looping, walker),
    "portable engine, unrolled": () => timeEngine(unrolled, walker),
    "written by hand": () => timeWalker(walker),
  });
  const [baseline] = Object.values(times);
  console.log("The walker on unix MicroPython, with no registers written:");
  console.table(
    Object.fromEntries(
      Object.entries(times).map(([name, time]) => [
        name,
        { "µs a tick": tenths(time), "times as fast": tenths(baseline / time) },
      ]),
    ),
  );

  const table = {};
  const hexapod = await caseOf((await loadGraph(packagePath("examples", "hexapod.ts"))).graph, { ticks: 50 });
  const chains = await Promise.all([100, 1000].map((nodes) => caseOf(chainGraph(nodes), { ticks: 50 })));
  for (const graph of [walker, hexapod, ...chains]) {
    const { portable } = await race({ portable: () => timeEngine(looping, graph) });
    table[graph.name] = {
      opcodes: graph.program.code.length,
      "fast: M4 instructions": await countInstructions(fast, graph),
      "portable: µs": tenths(portable),
    };
  }
  const [small, large] = chains.map(({ name }) => table[name]);
  table["1000 against 100"] = Object.fromEntries(
    Object.keys(small).map((key) => [key, tenths(large[key] / small[key])]),
  );
  console.log("A tick as graphs grow. Instructions are counted in an emulator, and are not timings:");
  console.table(table);
}

const engines = [];
try {
  await bench(engines);
} catch (error) {
  process.exitCode = reportError(
    error.code?.startsWith("ERR_PARSE_ARGS") ? usageError(error.message) : error,
  );
} finally {
  for (const engine of engines) engine.close();
}
