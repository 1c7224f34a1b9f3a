import { KabukiError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { type CompiledGraph, compile } from "../compiler/index.js";
import type { PinUse } from "../graph/description.js";
import { allModels, modelNamed, modelOfMachine } from "../models/index.js";
import type { Facts } from "./install.js";
import { withoutPins } from "./without-pins.js";

/** Compiles for the board that is there. Until that is known, a graph is good if any model can run it. */
export function compileFor(
  json: unknown,
  facts: Facts | undefined,
  running?: readonly PinUse[],
): CompiledGraph {
  if (!facts) return compileForAny(json);
  if (facts.machine === undefined) return withoutPins(compile(json));
  const model = modelOfMachine(facts.machine);
  if (model) return compile(json, { model, running });
  const known = allModels().map(({ name }) => name);
  throw new KabukiError(
    "board.unsupported",
    `The board calls itself ${quote(facts.machine)}, and its pins are not known. These models are: ${known.join(", ")}.`,
  );
}

function compileForAny(json: unknown): CompiledGraph {
  let firstError: unknown;
  for (const model of new Set([modelNamed(), ...allModels()])) {
    try {
      return compile(json, { model });
    } catch (error) {
      firstError ??= error;
    }
  }
  throw firstError;
}
