// What is on the board itself.
import { quote } from "../../common/text.js";
import { findPin, type Led, type Pin } from "../../models/index.js";
import type { Value } from "../values.js";
import { channelArgs, claimChannel, dutyQuad, placementOf, placementsAt } from "./channels.js";
import { busInUse, claimBus } from "./i2c.js";
import { claimInput, EDGES, type Switched, switched } from "./pins.js";
import { levelOf, type NodeKinds, type OutputKinds, type Site } from "./site.js";

const DIM_HZ = 1000;
/** A dimmed LED shares a timer at any frequency that neither flickers badly nor leaves too few steps. */
const DIMMABLE_HZ = { min: 50, max: 200_000 };
/** The RTC's wake-up counter holds 2^17 seconds. */
const LONGEST_SLEEP_MS = 131_072_000;
const CLOCK_PARTS = ["year", "month", "day", "weekday", "hour", "minute", "second", "subsecond"] as const;

export const LED_OPTIONS = ["n", "dim", "failsafe"];

function ledOf(site: Site): { led: Led; pin: Pin; label: string } {
  const { leds, name } = site.model;
  const number = site.options.raw("n");
  const led = leds.find(({ id }) => id === number);
  if (led) return { led, pin: findPin(site.model, led.pin) as Pin, label: `led(${led.id})` };
  const message = `A ${name} has no LED ${quote(number)}. Choose from ${leds.map(({ id }) => id).join(", ")}.`;
  throw site.mistake("wiring.no_such_hardware", message);
}

export function planLed(site: Site): Switched {
  const { led, pin, label } = ledOf(site);
  site.claim({ pins: [pin], direction: "out", label, wayOut: "Use another LED, or combine the two nodes." });
  return switched(site, pin, `led${led.id}`, led.activeLow);
}

function planDimLed(site: Site): (args: Value[]) => string {
  const { code, model } = site;
  const { led, pin, label } = ledOf(site);
  if (!led.pwm) {
    const able = model.leds.filter(({ pwm }) => pwm).map(({ id }) => `led(${id})`);
    const way = able.length ? `Use ${able.join(" or ")}` : "Wire an LED to a pwm() pin";
    const message = `LED ${led.id} of a ${model.name} is on no timer, so it cannot be dimmed. ${way}, or leave out dim.`;
    throw site.mistake("wiring.pin_lacks_function", message);
  }
  const failsafe = site.failsafe("off", 0, 1);
  const claim = claimChannel(site, pin, DIM_HZ, {
    label,
    movable: undefined,
    wayOut: `Leave out ${label}'s dim, or use another LED.`,
    timer: {
      wish: `at ${DIMMABLE_HZ.min} Hz or more`,
      placements: (_pins, otherHz) =>
        [DIM_HZ, ...otherHz.filter((hz) => hz >= DIMMABLE_HZ.min && hz <= DIMMABLE_HZ.max)].flatMap((hz) =>
          placementsAt(model, pin, hz),
        ),
    },
  });
  return ([brightness = 0]) => {
    const placement = placementOf(claim);
    const args = channelArgs(site, claim, led.activeLow);
    const device = code.device({ driver: "dim", parent: site.devices.timer(placement), args });
    const level = levelOf(failsafe, (value) => Math.round(value * placement.counts));
    code.level(brightness, dutyQuad(placement.counts), code.port(device, level));
    return `led${led.id}`;
  };
}

export const ONBOARD_NODES: NodeKinds = {
  userSwitch: {
    options: [],
    plan(site) {
      const pin = findPin(site.model, site.model.switch.pin) as Pin;
      const pull = site.model.switch.pull === "up" ? 1 : 2;
      claimInput(site, [pin], pull, { label: "userSwitch()", interrupt: "own", movable: undefined });
      return () => ({
        value: site.devices.input({ driver: "switch", parent: site.devices.inputPin(pin, pull) }),
        column: "switch",
      });
    },
  },

  accel: {
    options: ["part"],
    plan(site) {
      const [axis, index] = site.part(["x", "y", "z"]);
      const { accelerometer, name } = site.model;
      if (!accelerometer) {
        const message = `A ${name} has no accelerometer. Wire one to an I2C bus, and use mpu6050() or i2c().`;
        throw site.mistake("wiring.no_such_hardware", message);
      }
      claimBus(site, accelerometer.i2c, "accel()");
      return () => {
        const parent = site.devices.shared({ driver: "accel", parent: busInUse(site, accelerometer.i2c) });
        return {
          value: site.devices.input({ driver: "axis", parent, args: [index] }),
          column: `accel.${axis}`,
        };
      };
    },
  },

  link: {
    options: [],
    plan: ({ code, devices }) => {
      // A simulation runs as if a daemon were attached, unless its inputs say otherwise.
      const open = () => devices.shared({ driver: "uplink" }, 0, (device) => code.input(device, 1));
      return () => ({ value: open().inputs[0] as Value, column: "link.up" });
    },
  },

  rtc: {
    options: ["part"],
    plan(site) {
      const [part, index] = site.part(CLOCK_PARTS);
      return () => ({
        value: site.devices.input({ driver: "rtc" }, index, CLOCK_PARTS.length),
        column: `rtc.${part}`,
      });
    },
  },
};

export const ONBOARD_OUTPUTS: OutputKinds = {
  led: {
    options: LED_OPTIONS,
    plan(site) {
      if (site.options.boolean("dim")) return planDimLed(site);
      const { name, port } = planLed(site);
      return ([value = 0]) => {
        site.code.flag(value, port("out"));
        return name;
      };
    },
  },

  sleep: {
    options: ["wakeAfterMs", "wakePin", "pull", "edge"],
    plan(site) {
      const { code, context, options } = site;
      const afterMs = options.number("wakeAfterMs", { min: 1, max: LONGEST_SLEEP_MS, integer: true });
      const pin = options.raw("wakePin") === undefined ? undefined : site.pin("wakePin");
      const edge = EDGES.indexOf(options.choice("edge", EDGES) ?? "both");
      const onSwitch = pin?.cpu === site.model.switch.cpu && options.raw("pull") === undefined;
      const pull = pin && onSwitch ? site.devices.restOf(pin) : site.pull();
      if (!afterMs && !pin) {
        throw site.mistake(
          "graph.bad_value",
          "sleep needs wakeAfterMs or wakePin, or the board would never wake.",
        );
      }
      if (context.graph.watchdogMs) {
        const message =
          "sleep cannot be used beside watchdogMs: the watchdog runs on while the board sleeps, and would reset it. Remove one of them.";
        throw site.mistake("wiring.sleep_with_watchdog", message);
      }
      if (context.outputs.find(({ kind }) => kind === "sleep")?.id !== site.written.id) {
        throw site.mistake(
          "graph.bad_output",
          "A graph has one sleep output. Combine the conditions with or().",
        );
      }
      if (pin) claimInput(site, [pin], pull, { interrupt: "wake" });
      return ([tired = 0]) => {
        const parent = pin && site.devices.inputPin(pin, pull);
        code.flag(
          tired,
          code.port(code.device({ driver: "sleep", parent, args: [afterMs ?? 0, pull, edge] }), 0),
        );
        return "sleep";
      };
    },
  },
};
