import { type Program, ReferenceEngine } from "../bytecode/index.js";
import type { Input } from "./signals.js";

interface Timeout {
  place: number;
  ticks: number;
  failsafe: number;
  /** Ticks left until it fails safe. */
  left: number;
}

/** The params and inputs of the next tick: the program's slots from its first param up to its first result. */
export class Frame {
  readonly values: Float32Array;
  readonly #timeouts: Timeout[];
  readonly #triggered: number[] = [];

  constructor(program: Program) {
    const { slots, layout } = new ReferenceEngine(program);
    this.values = slots.slice(layout.firstParam, layout.firstResult);
    this.#timeouts = program.params.flatMap(({ timeoutMs, failsafe }, place) => {
      const ticks = Math.ceil((timeoutMs * program.milliHertz) / 1e6);
      return timeoutMs ? { place, ticks, failsafe, left: ticks } : [];
    });
  }

  /** As a board takes `params.set`: a trigger lasts one tick, and a timeout starts again. */
  set(input: Input, value: number): void {
    for (const place of input.places) this.values[place] = value;
    if (input.param?.trigger) this.#triggered.push(...input.places);
    this.#restartTimeout(input, (ticks) => ticks);
  }

  /** Sets the input until it is set again, whatever kind it is. */
  hold(input: Input, value: number): void {
    for (const place of input.places) this.values[place] = value;
    this.#restartTimeout(input, () => Number.POSITIVE_INFINITY);
  }

  /** Call it after each tick. */
  advance(): void {
    if (this.#triggered.length > 0) for (const place of this.#triggered.splice(0)) this.values[place] = 0;
    for (const timeout of this.#timeouts)
      if (--timeout.left === 0) this.values[timeout.place] = timeout.failsafe;
  }

  #restartTimeout({ param, places }: Input, leftOf: (ticks: number) => number): void {
    const timeout = param?.timeoutMs && this.#timeouts.find(({ place }) => place === places[0]);
    if (timeout) timeout.left = leftOf(timeout.ticks);
  }
}
