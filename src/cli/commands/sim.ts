import { constants } from "node:fs";
import { access, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { fileError } from "../../common/files.js";
import { compile } from "../../compiler/index.js";
import { loadGraph } from "../../loader/index.js";
import { modelNamed } from "../../models/index.js";
import { csvOf } from "../../sim/csv-output.js";
import { type Engine, referenceEngine } from "../../sim/engine.js";
import { MOST_LANES, Plot } from "../../sim/plot/plot.js";
import { type Batch, runGraph } from "../../sim/run.js";
import { Signals } from "../../sim/signals.js";
import { usageError } from "../failure.js";
import { drained, warn } from "../output.js";

interface SimFlags {
  inputs?: string;
  ticks?: number;
  engine: "reference" | "portable";
  model?: string;
  plot?: string;
}

async function checkPlotPath(path: string): Promise<void> {
  // This also keeps a slip from overwriting the graph or its inputs.
  if (extname(path).toLowerCase() !== ".svg")
    throw usageError("--plot writes SVG. Give a name that ends in .svg.");
  await access(dirname(path), constants.W_OK).catch((error) => {
    throw fileError(path, "write", error);
  });
}

async function* plotting(
  batches: AsyncIterable<Batch>,
  path: string,
  signals: Signals,
): AsyncGenerator<Batch> {
  const { name, rate } = signals.compiled.description;
  const plot = new Plot(name, rate, signals.watched);
  if (signals.watched.length > MOST_LANES) warn(`The plot shows the first ${MOST_LANES} watched nodes.`);
  for await (const batch of batches) {
    plot.add(batch);
    yield batch;
  }
  await writeFile(path, plot.svg()).catch((error) => {
    throw fileError(path, "write", error);
  });
}

export async function run(path: string, flags: SimFlags): Promise<void> {
  const engine =
    flags.engine === "portable" ? (await import("../../sim/portable.js")).portableEngine : referenceEngine;
  await printSimulation(path, flags, engine);
}

/** `npm run sim:m4` brings an engine of its own. */
export async function printSimulation(
  path: string,
  flags: Omit<SimFlags, "engine">,
  engine: Engine,
): Promise<void> {
  const { inputs, plot } = flags;
  if (plot !== undefined) await checkPlotPath(plot);
  const model = modelNamed(flags.model);
  const { graph } = await loadGraph(path);
  const signals = new Signals(compile(graph, { model }), graph.pins);
  for (const warning of signals.compiled.warnings) warn(warning);
  if (signals.watched.length === 0)
    warn("The graph watches nothing. Name nodes with graph({ watch: { … } }).");

  const ticks =
    flags.ticks ?? (inputs === undefined ? Math.round(signals.compiled.description.rate) : undefined);
  const batches = runGraph(signals, { inputs, ticks, engine, warn });
  for await (const text of csvOf(
    signals.watched,
    plot === undefined ? batches : plotting(batches, plot, signals),
  )) {
    process.stdout.write(text);
    await drained();
  }
}
