import { layoutOf } from "../../dist/bytecode/index.js";
import { compile } from "../../dist/compiler/index.js";
import { cycler, graph, param, servo } from "../../dist/graph/index.js";
import { modelNamed } from "../../dist/models/index.js";
import { referenceEngine } from "../../dist/sim/engine.js";
import { runGraph } from "../../dist/sim/run.js";
import { Signals } from "../../dist/sim/signals.js";
import { registersOf } from "../m4/registers.mjs";

const STEPS = [
  (node, gain) => node.mul(gain),
  (node, _, wave) => node.add(wave),
  (node) => node.constrain(-60, 60),
  (node) => node.filterAbove(50),
];

/**
 * A graph of about this many nodes in a row, none of which folds away, for showing how cost grows.
 * @param {number} nodes
 */
export function chainGraph(nodes) {
  const gain = param("gain", { default: 0.75 });
  const wave = cycler(4, 0.01);
  let last = wave;
  for (let index = 2; index < nodes; index++) last = STEPS[index % STEPS.length](last, gain, wave);
  return graph({ name: `chain-${nodes}`, outputs: [last.to(servo("X1"))], watch: { last } });
}

/**
 * A compiled graph, the params and inputs of each of its ticks, and what it watches after the last.
 * @param {import("../../src/graph/json.js").GraphJson} graph
 * @param {{ inputs?: string, ticks?: number }} source
 */
export async function caseOf(graph, source) {
  const signals = new Signals(compile(graph), graph.pins);
  const rows = [];
  const engine = (compiled, reads) => {
    const run = referenceEngine(compiled, reads);
    return (frames) => {
      rows.push(...frames.map((frame) => frame.slice()));
      return run(frames);
    };
  };
  let answers = [];
  for await (const { values } of runGraph(signals, { ...source, engine, warn: () => {} })) {
    answers = [...values.slice(-signals.watched.length)];
  }
  const { program, image } = signals.compiled;
  const registers = registersOf(program, modelNamed());
  return {
    registers,
    name: graph.name,
    signals,
    program,
    image,
    rows,
    answers,
    first: layoutOf(program).firstParam,
  };
}
