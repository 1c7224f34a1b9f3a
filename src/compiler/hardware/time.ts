// Time is counted in ticks, so that a simulation and a board agree.
import type { Builder } from "../builder.js";
import { countdown } from "../operators/countdown.js";
import { isConstant, type Value } from "../values.js";
import type { NodeKinds, Site } from "./site.js";

/** Up to this many ticks, float32 keeps the fraction of a tick by which a period ends early. */
const LONGEST_FINE_PERIOD = 2 ** 14;
/** A period that float32 has rounded up by less than this still ends on its tick. */
const SLACK = 2 ** -9;
/** A stopwatch counts whole laps of this many ticks apart from the rest, since adding 1 stops working at 2^24. */
const LAP = 2 ** 22;

function checkTime(site: Site, least: "above 0" | "at least 0"): void {
  const [ms] = site.written.args;
  if (typeof ms !== "number" || ms > 0 || (ms === 0 && least === "at least 0")) return;
  throw site.mistake("graph.bad_value", `${site.written.name}'s ms must be ${least}, but is ${ms}.`);
}

/** Whether the value is not 0, whether it was on the tick before, and whether it has just become so. */
function edgeOf(code: Builder, value: Value): { was: Value; rose: Value } {
  const was = code.state(0);
  was.next = code.op("SELECT", value, 1, 0);
  return { was, rose: code.op("LT", was, was.next) };
}

function every(code: Builder, ms: Value): Value {
  const period = isConstant(ms) ? (ms.value * code.milliHertz) / 1e6 : Infinity;
  if (period <= LONGEST_FINE_PERIOD) {
    const ticks = code.state(0);
    const fired = code.op("LE", Math.max(period - SLACK, 0.5), ticks);
    const spare = code.op("CLAMP", code.op("SUB", ticks, period), 0, 1);
    ticks.next = code.op("ADD", code.op("SELECT", fired, spare, ticks), 1);
    return fired;
  }
  const waiting = countdown(code, ms, (still) => still);
  const started = code.state(0);
  // Always 1, but made from the countdown, so that a flash carries over both or neither.
  started.next = code.op("LE", 0, waiting);
  return code.op("LT", waiting, started);
}

function after(code: Builder, ms: Value, trigger: Value): Value {
  const { rose } = edgeOf(code, trigger);
  const waiting = countdown(code, ms, () => code.op("SUB", 1, rose));
  const pending = code.state(0);
  pending.next = code.op("MAX", rose, code.op("MIN", pending, waiting));
  return code.op("LT", waiting, pending);
}

function stopwatch(code: Builder, running: Value, missed: Value): Value {
  const { was, rose } = edgeOf(code, running);
  const [lapped, rest] = [code.state(0), code.state(0)];
  const laps = code.op("SELECT", rose, 0, lapped);
  const ticks = code.op("SELECT", rose, 0, code.op("MULADD", was, code.op("ADD", missed, 1), rest));
  const full = code.op("LE", LAP, ticks);
  lapped.next = code.op("MULADD", full, LAP, laps);
  rest.next = code.op("MULADD", full, -LAP, ticks);
  return code.op("MUL", code.op("ADD", laps, ticks), 1e9 / code.milliHertz);
}

export const TIME_NODES: NodeKinds = {
  every: {
    options: [],
    arity: [1, 1],
    plan(site) {
      checkTime(site, "above 0");
      return ([ms]) => ({ value: every(site.code, ms as Value) });
    },
  },
  after: {
    options: [],
    arity: [2, 2],
    plan(site) {
      checkTime(site, "at least 0");
      return ([ms, trigger]) => ({ value: after(site.code, ms as Value, trigger as Value) });
    },
  },
  stopwatch: {
    options: [],
    arity: [2, 2],
    plan: (site) => (args) => ({ value: stopwatch(site.code, args[0] as Value, args[1] as Value) }),
  },
  missedTicks: {
    options: [],
    plan: (site) => () => ({ value: site.devices.input({ driver: "missed" }), column: "missedTicks" }),
  },
};
