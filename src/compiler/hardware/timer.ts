import { quote } from "../../common/text.js";
import type { Timer } from "../../models/index.js";
import type { DevicePlan, Value } from "../values.js";
import { warnIfOff } from "./channels.js";
import type { Claims } from "./claims.js";
import { LED_OPTIONS, planLed } from "./onboard.js";
import { DIGITAL_OUT_OPTIONS, planDigitalOut } from "./pins.js";
import type { NodeKinds, OutputKinds, Site } from "./site.js";
import { hertzOf, keyOf, MOST_DIVIDER, type Timebase, timebaseFor } from "./timebase.js";

const TIMER_OPTIONS = ["id", "freq", "prescaler", "period"];
/** A larger count would be a big integer on the board, which allocates. */
const LONGEST_PERIOD = 0x3fffffff;
/** Each toggle runs Python in an interrupt, and too many would leave no time for the graph or its failsafes. */
const FASTEST_TOGGLE_HZ = 10_000;
const MOST_TOGGLES = 20_000;

/** How many toggles a second each graph has asked for. */
const toggleRates = new WeakMap<Claims, number>();

function timebaseOf(site: Site, timer: Timer): Timebase {
  const { options } = site;
  const given = ["freq", "prescaler", "period"].filter((key) => options.raw(key) !== undefined).join();
  if (given === "prescaler,period") {
    const longest = Math.min(2 ** timer.bits - 1, LONGEST_PERIOD);
    if (site.integer("period", 1, LONGEST_PERIOD) > longest) {
      const wide = site.model.timers.filter(({ bits }) => bits === 32).map(({ id }) => id);
      throw options.wrong(
        "period",
        `at most ${longest} on a 16-bit timer (${wide.join(" and ")} have 32 bits)`,
      );
    }
    return {
      divider: site.integer("prescaler", 0, MOST_DIVIDER - 1) + 1,
      counts: site.integer("period", 1, longest) + 1,
    };
  }
  if (given !== "freq")
    throw site.mistake("graph.bad_value", "timer needs either { freq } or { prescaler, period }.");
  const timebase = timebaseFor(timer, site.number("freq", { min: 0.0001 }));
  if (timebase) return timebase;
  throw options.wrong(
    "freq",
    `one that timer ${timer.id} can divide its ${timer.sourceHz / 1e6} MHz down to`,
  );
}

interface PlannedTimer {
  id: number;
  hz: number;
  open(): DevicePlan;
  /** The device that reads the count. `reset` zeroes it. */
  counter(reset: Value | undefined): DevicePlan;
}

function planTimer(site: Site): PlannedTimer {
  const { model, code, devices } = site;
  const id = site.options.raw("id");
  const timer = model.timers.find((own) => own.id === id);
  if (!timer) {
    const message = `A ${model.name} has no timer ${quote(id)}. Choose from ${model.timers.map((own) => own.id).join(", ")}.`;
    throw site.mistake("wiring.no_such_hardware", message);
  }
  const base = timebaseOf(site, timer);
  const hz = hertzOf(timer, base);
  const [zeroedBy] = site.written.args;
  // Zeroing the count would upset any PWM on the timer.
  const timebase = zeroedBy === undefined ? keyOf(base) : `${keyOf(base)} zeroed by ${zeroedBy}`;
  const placement = { ...base, timer: timer.id, channels: [], timebase };
  const wish = `at ${Number(hz.toPrecision(6))} Hz${zeroedBy === undefined ? "" : ", with its own reset"}`;
  const claim = site.claim({
    pins: [],
    direction: "in",
    label: `timer(${timer.id})`,
    share: timebase,
    timer: { wish, hz: site.options.number("freq"), placements: () => [placement] },
  });
  if (claim.owner === site.written) warnIfOff(site, placement, site.options.number("freq") ?? hz);
  const open = (): DevicePlan => devices.timer(placement);
  return {
    id: timer.id,
    hz,
    open,
    counter: (reset) =>
      devices.shared({ driver: "counter", parent: open() }, 2, (device) => {
        if (reset) code.flag(reset, code.port(device, 0));
      }),
  };
}

export const TIMER_NODES: NodeKinds = {
  timer: {
    options: [...TIMER_OPTIONS, "part"],
    arity: [0, 1],
    plan(site) {
      const [part, index] = site.part(["counter", "fired"]);
      const { id, counter } = planTimer(site);
      return ([reset]) => ({ value: counter(reset).inputs[index] as Value, column: `timer${id}.${part}` });
    },
  },
};

export const TIMER_OUTPUTS: OutputKinds = {
  timerToggle: {
    options: ["timer", "led", "digitalOut"],
    arity: [0, 1],
    plan(site) {
      const { hz, open, counter } = planTimer(site.within("timer", "timer", TIMER_OPTIONS));
      if (hz > FASTEST_TOGGLE_HZ) {
        const message = `A timer can toggle a pin at most ${FASTEST_TOGGLE_HZ} times a second, not ${Math.round(hz)}. For a faster square wave, drive pwm() with 0.5.`;
        throw site.mistake("graph.bad_value", message);
      }
      const total = hz + (toggleRates.get(site.claims) ?? 0);
      toggleRates.set(site.claims, total);
      if (total > MOST_TOGGLES) {
        const message = `With this output, timers would toggle pins ${Math.round(total)} times a second in all, and a board manages ${MOST_TOGGLES}. For a square wave, drive pwm() with 0.5.`;
        throw site.mistake("graph.too_large", message);
      }
      const steady = LED_OPTIONS.filter((key) => key !== "dim");
      const { name, port } = site.options.raw("led")
        ? planLed(site.within("led", "led", steady))
        : planDigitalOut(site.within("digitalOut", "digitalOut", DIGITAL_OUT_OPTIONS));
      return ([reset]) => {
        if (reset) counter(reset);
        port("toggle", open());
        return name;
      };
    },
  },
};
