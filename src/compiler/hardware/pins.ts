import type { Pin } from "../../models/index.js";
import type { DevicePlan, Port } from "../values.js";
import type { Claim, Request } from "./claims.js";
import { pinNumber } from "./devices.js";
import { levelOf, type NodeKinds, type OutputKinds, type Site } from "./site.js";

const DAC_STEPS = 4095;

export const ANY_PIN = { needs: "a pin" };
export const EDGES = ["rising", "falling", "both"] as const;
export const DIGITAL_OUT_OPTIONS = ["pin", "openDrain", "invert", "failsafe"];

/** Any number of nodes may read a pin, if they agree on its pull. */
export function claimInput(site: Site, pins: Pin[], pull: number, more: Partial<Request> = {}): Claim {
  return site.claim({ pins, direction: "in", share: `pull ${pull}`, movable: ANY_PIN, ...more });
}

/** A pin that is on or off, and how to make the device that drives it. */
export interface Switched {
  name: string;
  port(driver: string, parent?: DevicePlan): Port;
}

export function switched(site: Site, pin: Pin, name: string, invert: boolean, openDrain = false): Switched {
  const failsafe = levelOf(site.failsafe("off", -Infinity, Infinity), (value) => Number(value !== 0));
  const rest = site.devices.restOf(pin, openDrain ? undefined : invert ? "high" : "low");
  const args = [pinNumber(pin), rest, Number(invert), Number(openDrain)];
  return {
    name,
    port: (driver, parent) => site.code.port(site.code.device({ driver, parent, args }), failsafe),
  };
}

export function planDigitalOut(site: Site): Switched {
  const pin = site.pin();
  site.claim({ pins: [pin], direction: "out", movable: ANY_PIN });
  const { options } = site;
  return switched(site, pin, pin.name, options.boolean("invert") ?? false, options.boolean("openDrain"));
}

export const PIN_NODES: NodeKinds = {
  digitalIn: {
    options: ["pin", "pull", "invert"],
    plan(site) {
      const [pin, pull, invert] = [site.pin(), site.pull(), Number(site.options.boolean("invert") ?? false)];
      claimInput(site, [pin], pull, { settings: String(invert) });
      // A recording needs a column for each, where a graph reads a pin both ways up.
      const both = site.claims.granted;
      return () => {
        const parent = site.devices.inputPin(pin, pull);
        const ways = both.filter(({ owner, pins }) => owner.name === "digitalIn" && pins[0]?.cpu === pin.cpu);
        return {
          value: site.devices.input({ driver: "level", parent, args: [invert] }),
          column: invert && ways.length > 1 ? `${pin.name}.inverted` : pin.name,
        };
      };
    },
  },

  analogIn: {
    options: ["pin"],
    plan(site) {
      const pin = site.pin();
      const fits = (pins: Pin[]): boolean => pins[0]?.adc !== undefined;
      site.claim({
        pins: [pin],
        direction: "in",
        share: "analog",
        movable: { needs: "an ADC channel", fits },
      });
      return () => ({
        value: site.devices.input({ driver: "adc", args: [pinNumber(pin)] }),
        column: pin.name,
      });
    },
  },
};

export const PIN_OUTPUTS: OutputKinds = {
  digitalOut: {
    options: DIGITAL_OUT_OPTIONS,
    plan(site) {
      const { name, port } = planDigitalOut(site);
      return ([value = 0]) => {
        site.code.flag(value, port("out"));
        return name;
      };
    },
  },

  dac: {
    options: ["pin", "failsafe"],
    plan(site) {
      const { code } = site;
      const pin = site.pin();
      const failsafe = levelOf(site.failsafe("off", 0, 1), (value) => Math.round(value * DAC_STEPS));
      const fits = (pins: Pin[]): boolean => pins[0]?.dac !== undefined;
      site.claim({ pins: [pin], direction: "out", movable: { needs: "a DAC channel", fits } });
      return ([value = 0]) => {
        const device = code.device({ driver: "dac", args: [pinNumber(pin)] });
        code.level(value, [DAC_STEPS, 0.5, 0, DAC_STEPS], code.port(device, failsafe));
        return pin.name;
      };
    },
  },
};
