import { compile } from "../../compiler/index.js";
import { loadGraph } from "../../loader/index.js";
import { modelNamed } from "../../models/index.js";
import { csvOf } from "../../sim/csv-output.js";
import { runGraph } from "../../sim/run.js";
import { Signals } from "../../sim/signals.js";
import { drained, warn } from "../output.js";

interface SimFlags {
  inputs?: string;
  ticks?: number;
  model?: string;
}

export async function run(path: string, { inputs, ticks, model }: SimFlags): Promise<void> {
  const { graph } = await loadGraph(path);
  const signals = new Signals(compile(graph, { model: modelNamed(model) }), graph.pins);
  for await (const text of csvOf(
    signals.watched,
    runGraph(signals, { inputs, ticks: ticks ?? (inputs ? undefined : 100), warn }),
  )) {
    process.stdout.write(text);
    await drained();
  }
}
