// Inputs that count or time a pin's edges.
import { checkNumber } from "../../graph/checks.js";
import type { Model, Pin, Timer } from "../../models/index.js";
import type { Value } from "../values.js";
import { placementOf, routeOf } from "./channels.js";
import type { TimerPlacement } from "./claims.js";
import { pinNumber } from "./devices.js";
import { claimInput, EDGES } from "./pins.js";
import type { NodeKinds, Site } from "./site.js";
import { timerNumbered } from "./timebase.js";

const FULL_COUNT = 65_536;
const MOST_PPM_CHANNELS = 16;
const CENTRE_US = 1500;
const PPM_US = { min: 0, max: 3000, integer: true };

function inputRoutes(model: Model, pin: Pin | undefined): { timer: Timer; channel: number }[] {
  return (pin?.timers ?? [])
    .filter(({ complementary }) => !complementary)
    .map(({ timer, channel }) => ({ timer: timerNumbered(model, timer) as Timer, channel }));
}

function encoderPlacements(model: Model, [a, b]: Pin[]): TimerPlacement[] {
  return inputRoutes(model, a).flatMap(({ timer, channel }) =>
    inputRoutes(model, b)
      .filter((other) => other.timer === timer && timer.encoder && channel + other.channel === 3)
      .map((other) => ({
        timer: timer.id,
        channels: [channel, other.channel],
        timebase: "encoder",
        divider: 1,
        counts: FULL_COUNT,
      })),
  );
}

function capturePlacements(model: Model, [pin]: Pin[]): TimerPlacement[] {
  return inputRoutes(model, pin).map(({ timer, channel }) => ({
    timer: timer.id,
    channels: [channel],
    timebase: "capture",
    divider: timer.sourceHz / 1e6,
    counts: FULL_COUNT,
  }));
}

function ppmFailsafes(site: Site): number[] {
  const given = site.options.raw("failsafe") ?? CENTRE_US;
  return Array.from({ length: MOST_PPM_CHANNELS }, (_, channel) => {
    const width: unknown = Array.isArray(given) ? (given[channel] ?? CENTRE_US) : given;
    return checkNumber("ppm's failsafe", width, site.written.src, PPM_US);
  });
}

export const PULSE_NODES: NodeKinds = {
  encoder: {
    options: ["a", "b", "pull", "part"],
    plan(site) {
      const [part, index] = site.part(["position", "speed"]);
      const [a, b, pull] = [site.pin("a"), site.pin("b"), site.pull()];
      const claim = claimInput(site, [a, b], pull, {
        movable: { needs: "channels 1 and 2 of one timer that can count an encoder" },
        timer: { wish: "all to itself", placements: (pins) => encoderPlacements(site.model, pins) },
      });
      return () => {
        const { timer, channels } = placementOf(claim);
        const routes = [a, b].flatMap((pin) => {
          site.devices.inputPin(pin, pull);
          return [pinNumber(pin), routeOf(pin, timer).af];
        });
        const args = [timer, pull, channels[0] === 1 ? 1 : -1, ...routes];
        return {
          value: site.devices.input({ driver: "encoder", args }, index, 2),
          column: `${a.name}.${part}`,
        };
      };
    },
  },

  pulseIn: {
    options: ["pin", "pull", "invert", "timeoutMs", "part"],
    plan(site) {
      const [part, index] = site.part(["widthUs", "hz"]);
      const [pin, pull] = [site.pin(), site.pull()];
      const timing = [
        site.options.boolean("invert") ? 0 : 1,
        1000 * site.integer("timeoutMs", 1, 16_000, 1000),
      ];
      const claim = claimInput(site, [pin], pull, {
        settings: String(timing),
        movable: { needs: "a timer channel that can capture" },
        timer: { wish: "counting microseconds", placements: (pins) => capturePlacements(site.model, pins) },
      });
      return () => {
        const placement = placementOf(claim);
        const { channel, af } = routeOf(pin, placement.timer);
        site.devices.inputPin(pin, pull);
        const args = [pinNumber(pin), pull, channel, af, ...timing];
        return {
          value: site.devices.input(
            { driver: "capture", parent: site.devices.timer(placement), args },
            index,
            2,
          ),
          column: `${pin.name}.${part}`,
        };
      };
    },
  },

  edgeCount: {
    options: ["pin", "pull", "edge"],
    plan(site) {
      const [pin, pull] = [site.pin(), site.pull()];
      const edge = EDGES.indexOf(site.options.choice("edge", EDGES) ?? "rising");
      claimInput(site, [pin], pull, { interrupt: "own", settings: String(edge) });
      return () => ({
        value: site.devices.input({
          driver: "edges",
          parent: site.devices.inputPin(pin, pull),
          args: [pull, edge],
        }),
        column: `${pin.name}.count`,
      });
    },
  },

  ppm: {
    options: ["pin", "pull", "invert", "timeoutMs", "failsafe", "part", "channel"],
    plan(site) {
      const { code, devices } = site;
      const [part] = site.part(["valid", "channel"]);
      const channel = part === "channel" ? site.integer("channel", 0, MOST_PPM_CHANNELS - 1) : 0;
      const [pin, pull] = [site.pin(), site.pull()];
      const timing = [
        pull,
        Number(site.options.boolean("invert") ?? false),
        site.integer("timeoutMs", 30, 60_000, 100),
      ];
      const failsafes = ppmFailsafes(site);
      claimInput(site, [pin], pull, { interrupt: "own", settings: String([timing, failsafes]) });
      return () => {
        const device = devices.shared(
          { driver: "ppm", parent: devices.inputPin(pin, pull), args: [...timing] },
          1,
        );
        // A frame is whole only if it has every channel that the graph reads.
        for (const width of failsafes.slice(device.inputs.length - 1, channel + 1)) {
          device.args.push(width);
          code.input(device, width);
        }
        return part === "valid"
          ? { value: device.inputs[0] as Value, column: `${pin.name}.valid` }
          : { value: device.inputs[channel + 1] as Value, column: `${pin.name}.channel${channel}` };
      };
    },
  },
};
