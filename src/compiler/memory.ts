import { layoutOf, MOST_PORTS, MOST_SLOTS, type Program } from "../bytecode/index.js";
import { KabukiError } from "../common/errors.js";
import type { Model } from "../models/index.js";

const INSTRUCTION_BYTES = 8;
const SLOT_BYTES = 4;
const INIT_BYTES = 6;
const OBJECT_BYTES = 250;
/** A 128 KB board has about 60,000 bytes of heap left once the firmware is running. */
const FREE_SHARE = 60_000 / (128 * 1024);

/** The heap that a graph takes on the board, without its description and its drivers' code. */
export function heapNeeded(program: Program): number {
  const { code, inits, params, devices } = program;
  const objects = (params.length + devices.length) * OBJECT_BYTES;
  return (
    code.length * INSTRUCTION_BYTES +
    layoutOf(program).slots * SLOT_BYTES +
    inits.length * INIT_BYTES +
    objects
  );
}

function tooLarge(model: Model, reason: string): KabukiError {
  const message = `The graph is too large for a ${model.name}: ${reason}. Use fewer nodes or keyframes.`;
  return new KabukiError("compile.too_large", message);
}

export function checkMemory(program: Program, model: Model): void {
  const [needed, free] = [heapNeeded(program), Math.round(model.ramBytes * FREE_SHARE)];
  if (needed > free) throw tooLarge(model, `it needs ${needed} bytes of memory, and about ${free} are free`);
}

/** A program with more slots or ports than operands can name has no image at all. */
export function checkAddressable(program: Program, model: Model): void {
  const { slots, ports } = layoutOf(program);
  if (slots <= MOST_SLOTS && ports <= MOST_PORTS) return;
  checkMemory(program, model);
  throw tooLarge(
    model,
    `it has ${slots} values and ${ports} ports, and the limits are ${MOST_SLOTS} and ${MOST_PORTS}`,
  );
}
