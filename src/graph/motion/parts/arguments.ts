import { badValue, checkNumber, Options, type Range } from "../../checks.js";
import { LARGEST } from "../../limits.js";
import { type Arg, isTerm, type Operand, operand } from "../../term.js";

/** What a constant must be. A node's value is not known until the graph runs, so any node passes. */
export type Bounds = Range | "positive";

export const NOT_NEGATIVE: Bounds = { min: 0 };

/** Checks a number or a node. `what` starts the message: "lowPass's tauMs". */
export function argument(what: string, value: unknown, bounds: Bounds = {}): Operand {
  const checked = operand(what, value);
  if (isTerm(checked)) return checked;
  if (bounds !== "positive") return checkNumber(what, checked, "caller", bounds);
  if (Math.fround(checked) > 0) return checked;
  throw badValue(what, "above 0", value, "caller");
}

/** Options whose values may be numbers or nodes. */
export class Arguments extends Options {
  /** Those read so far, which are the composite's inputs as the user sees them. */
  readonly given: Arg[] = [];
  readonly #owner: string;

  constructor(owner: string, values: unknown, known: readonly string[]) {
    super(owner, values, known, "caller");
    this.#owner = owner;
  }

  required(key: string, bounds?: Bounds): Operand {
    const value = argument(`${this.#owner}'s ${key}`, this.raw(key), bounds);
    this.given.push(value);
    return value;
  }

  optional(key: string, bounds?: Bounds): Operand | undefined {
    return this.raw(key) === undefined ? undefined : this.required(key, bounds);
  }

  /** `min` and `max`, or undefined if neither bounds anything. */
  limits(): [min: Operand, max: Operand] | undefined {
    const min = this.raw("min") === -Infinity ? undefined : this.optional("min");
    const above = typeof min === "number" ? { min } : {};
    const max = this.raw("max") === Infinity ? undefined : this.optional("max", above);
    return min === undefined && max === undefined ? undefined : [min ?? -LARGEST, max ?? LARGEST];
  }
}

export interface ResetOptions {
  /** While this is true, the node stays at its starting value. */
  reset?: Arg;
}

/** Lets `latch(stop)` stand for `latch({ reset: stop })`. */
export function resettable(owner: string, options: unknown, others: readonly string[] = []): Arguments {
  return new Arguments(owner, isTerm(options) ? { reset: options } : options, ["reset", ...others]);
}
