import { ReferenceEngine } from "../bytecode/index.js";
import type { CompiledGraph } from "../compiler/index.js";

/**
 * Runs a tick for each frame, which holds the slots from the first param up to the first result. Gives the slots
 * that were asked for, tick after tick, in one array.
 */
export type RunFrames = (frames: Float32Array[]) => Float32Array | Promise<Float32Array>;

/** Loads a graph into an engine. `reads` are the slots to report after each tick. */
export type Engine = (compiled: CompiledGraph, reads: number[]) => RunFrames | Promise<RunFrames>;

export const referenceEngine: Engine = ({ program }, reads) => {
  const engine = new ReferenceEngine(program);
  const { slots, layout } = engine;
  return (frames) => {
    const values = new Float32Array(frames.length * reads.length);
    let at = 0;
    for (const frame of frames) {
      slots.set(frame, layout.firstParam);
      engine.tick();
      for (const slot of reads) values[at++] = slots[slot] as number;
    }
    return values;
  };
};
