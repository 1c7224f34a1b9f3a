import { encodeProgram, type Program } from "../bytecode/index.js";
import { modelNamed } from "../models/index.js";
import type { CompiledGraph, CompileOptions } from "./compiled.js";
import { describeGraph } from "./describe.js";
import { layOut } from "./layout.js";
import { lowerGraph } from "./lower.js";
import { checkAddressable, checkMemory } from "./memory.js";
import { readGraph } from "./read.js";
import { Schedule } from "./schedule.js";
import { stateKeys } from "./state-keys.js";
import type { Value } from "./values.js";

export type * from "./compiled.js";
export { describePins, type PinDescription } from "./hardware/describe-pins.js";
export { heapNeeded } from "./memory.js";

/** Graph JSON, trusted or not, to bytecode. Throws a KabukiError, with the user's line where the JSON has it. */
export function compile(
  json: unknown,
  { model = modelNamed(), running = [] }: CompileOptions = {},
): CompiledGraph {
  const graph = readGraph(json);
  const lowered = lowerGraph(graph, model, running);
  const description = describeGraph(lowered, model.name);
  const { code, values, python, warnings } = lowered;

  const schedule = new Schedule();
  const shown = new Map(description.nodes.map(({ id }) => [id, schedule.keep(values.get(id) as Value)]));
  for (const device of code.devices) device.taps = device.taps.map((tap) => schedule.keep(tap));
  schedule.finish(code.drives);

  const { slotOf, ...parts } = layOut(code, schedule, [
    ...shown.values(),
    ...code.devices.flatMap(({ taps }) => taps),
  ]);
  const program: Program = {
    milliHertz: code.milliHertz,
    startStopped: graph.startStopped ?? false,
    watchdogMs: graph.watchdogMs ?? 0,
    ...parts,
  };
  checkAddressable(program, model);
  const image = encodeProgram(program);
  checkMemory(program, model);

  const memories = [...schedule.places.keys()].filter(
    (item): item is Value => "initial" in item && item.initial !== undefined,
  );
  const symbols = {
    slots: Object.fromEntries([...shown].map(([id, item]) => [id, slotOf(item)])),
    state: Object.fromEntries([...stateKeys(memories)].map(([key, memory]) => [key, slotOf(memory)])),
  };
  return { program, image, description, symbols, python, warnings };
}
