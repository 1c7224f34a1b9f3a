import { isConstant, type Result, type Run, type State, type Value } from "./values.js";

/** An instruction without slots: a result, or a copy of a value. */
export type Step = Pick<Result, "op" | "operands" | "port">;

/** What must be computed first. A run computes its own results where it can, which saves copying them. */
function needs(item: Value | Run): (Value | Run)[] {
  if (item.kind === "result") return item.operands;
  return item.kind === "run"
    ? item.values.flatMap((value) => (value.kind === "result" ? value.operands : value))
    : [];
}

/** Puts the instructions that a graph needs in order. */
export class Schedule {
  readonly steps: Step[] = [];
  /** The step that writes each result and state, and that starts each run which is not all constants. */
  readonly places = new Map<Value | Run, number>();
  readonly states: State[] = [];
  readonly #seen = new Set<Value | Run>();
  readonly #lastReads = new Map<State, number>();
  readonly #kept = new Map<State, Result>();

  /** Computes the item, and returns what holds it once the tick is over: by then a state has moved on. */
  keep(item: Value | Run): Value | Run {
    const kept = item.kind === "state" ? this.#snapshot(item) : item;
    this.#compute(kept);
    return kept;
  }

  /** Computes what the states store, drives the ports, all together, and lets the states move on. */
  finish(drives: Result[]): void {
    for (const { operands } of drives) for (const operand of operands) this.#compute(operand);
    for (const state of this.states) this.#compute(state.next ?? state);
    for (const drive of drives) this.#compute(drive);
    this.#store();
  }

  #snapshot(state: State): Result {
    const copy: Result = this.#kept.get(state) ?? { kind: "result", id: -1, op: "COPY", operands: [state] };
    this.#kept.set(state, copy);
    return copy;
  }

  #compute(root: Value | Run): void {
    if (this.#seen.has(root)) return;
    const stack = [{ item: root, waiting: needs(root).values() }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const need = top.waiting.next().value;
      if (!need) {
        stack.pop();
        this.#place(top.item);
      } else if (!this.#seen.has(need)) stack.push({ item: need, waiting: needs(need).values() });
    }
  }

  #place(item: Value | Run): void {
    this.#seen.add(item);
    if (item.kind === "state") this.states.push(item);
    if (item.kind === "result") this.places.set(item, this.#append(item));
    if (item.kind !== "run" || item.values.every(isConstant)) return;
    this.places.set(item, this.steps.length);
    for (const value of item.values) {
      if (value.kind === "result" && !this.#seen.has(value)) this.#place(value);
      else this.#copy(value);
    }
  }

  #append(step: Step): number {
    for (const operand of step.operands) {
      if (operand.kind === "state") this.#lastReads.set(operand, this.steps.length);
    }
    return this.steps.push(step) - 1;
  }

  #copy(value: Value): number {
    return this.#append({ op: "COPY", operands: [value] });
  }

  /** A state lives in a slot that is written only after its last reader: its next value's own, or else a copy's. */
  #store(): void {
    const readers = new Map<Value, number>();
    for (const { next } of this.states)
      if (next?.kind === "state") readers.set(next, (readers.get(next) ?? 0) + 1);

    const taken = new Set<number>();
    const ready = this.states.filter((state) => !readers.has(state));
    for (const state of ready) {
      const { next = state } = state;
      const own = next.kind === "result" && next.initial === undefined ? this.places.get(next) : undefined;
      const fits = own !== undefined && !taken.has(own) && own >= (this.#lastReads.get(state) ?? 0);
      const place = fits ? own : this.#copy(next);
      this.places.set(state, place);
      taken.add(place);
      // Along a delay line, each state is overwritten after the one that it feeds.
      const left = readers.get(next);
      if (left !== undefined) readers.set(next, left - 1);
      if (left === 1) ready.push(next as State);
    }

    // What is left are rings of states that feed each other directly, so all are read before any is written.
    const ring = this.states.filter((state) => !this.places.has(state));
    const sources = ring.map((state) => this.keep(state.next as State) as Value);
    for (const [index, state] of ring.entries()) this.places.set(state, this.#copy(sources[index] as Value));
  }
}
