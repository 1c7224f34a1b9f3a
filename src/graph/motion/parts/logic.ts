import { SPEC } from "../../marks.js";
import * as op from "../../ops.js";
import { type Arg, composite, isBoolean, isTerm, type Spec, type Term } from "../../term.js";

/** 1 or 0. NaN counts as false, so that a bad reading cannot flip a toggle or set a latch. */
export function truth(value: Arg): Arg {
  return isBoolean(value) ? value : op.lt(0, op.abs(value));
}

/** `value`, or `initial` while there is a `reset` and it is true. */
export function unlessReset(reset: Arg | undefined, initial: Arg, value: Term): Term {
  return reset === undefined ? value : op.select(truth(reset), initial, value);
}

/** The truth of the value now and on the tick before. Before the first tick it is NaN, which compares false. */
function nowAndBefore(value: Arg): [now: Arg, before: Term] {
  const memory = op.state(Number.NaN);
  return [memory.store(truth(value)), memory.previous];
}

export function rising(value: Arg): Term {
  const [now, before] = nowAndBefore(value);
  return op.lt(before, now);
}

export function falling(value: Arg): Term {
  const [now, before] = nowAndBefore(value);
  return op.lt(now, before);
}

/** Nodes that are true for one tick for each event, even when events come on the first tick or back to back. */
const PULSES: unknown[] = ["trigger", "every", "after", "entered", "timer"];

/** What made the value, looking through `debug` and the groups that only pass it on. */
function originOf(value: Arg): unknown {
  let origin: unknown;
  for (let term: Arg | undefined = value; isTerm(term) && term.type === "boolean"; ) {
    const { op: kind, args, options }: Spec = term[SPEC];
    origin = kind === "group" ? options?.name : kind;
    term = kind === "group" || kind === "debug" ? args[0] : undefined;
  }
  return origin;
}

/** True once for each time that the value comes true. */
export function events(value: Arg): Arg {
  return PULSES.includes(originOf(value)) ? value : rising(value);
}

export function choice(condition: Arg, whenTrue: Arg, whenFalse: Arg): Spec {
  return composite("select", [condition, whenTrue, whenFalse], () =>
    op.select(truth(condition), whenTrue, whenFalse),
  );
}
