// What servos, PWM outputs, motors and dimmed LEDs share: a pin on a timer's channel.
import type { Model, Pin, Timer, TimerRoute } from "../../models/index.js";
import type { Claim, Request, TimerPlacement } from "./claims.js";
import { pinNumber } from "./devices.js";
import type { Site } from "./site.js";
import { hertzOf, keyOf, timebaseFor, timerNumbered } from "./timebase.js";

/** Above this error in a frequency, the user is told. */
const NOTABLE_ERROR = 0.005;

/** A place on each timer of the pin that can run at this frequency. */
export function placementsAt(model: Model, pin: Pin | undefined, hz: number): TimerPlacement[] {
  return (pin?.timers ?? []).flatMap(({ timer, channel }) => {
    const timebase = timebaseFor(timerNumbered(model, timer) as Timer, hz);
    return timebase ? { ...timebase, timer, channels: [channel], timebase: keyOf(timebase) } : [];
  });
}

export function claimChannel(site: Site, pin: Pin, hz: number, more: Partial<Request> = {}): Claim {
  return site.claim({
    pins: [pin],
    direction: "out",
    movable: { needs: `a timer channel that can run at ${hz} Hz` },
    timer: { wish: `at ${hz} Hz`, hz, placements: ([own]) => placementsAt(site.model, own, hz) },
    ...more,
  });
}

/** The place that a claim was given. Ask only while lowering. */
export function placementOf({ placement }: Claim): TimerPlacement {
  if (!placement) throw new Error("The timers have not been allocated yet.");
  return placement;
}

export function routeOf(pin: Pin, timer: number): TimerRoute {
  return pin.timers.find((route) => route.timer === timer) as TimerRoute;
}

/** The pin, rest and route that the firmware's PWM channel takes. */
export function channelArgs(site: Site, claim: Claim, activeLow = false): number[] {
  const pin = claim.pins[0] as Pin;
  const { channel, complementary, af } = routeOf(pin, placementOf(claim).timer);
  const route = channel - 1 + 4 * Number(complementary) + 8 * Number(activeLow) + 16 * af;
  return [pinNumber(pin), site.devices.restOf(pin, activeLow ? "high" : "low"), route];
}

export function trueHertz(site: Site, placement: TimerPlacement): number {
  return hertzOf(timerNumbered(site.model, placement.timer) as Timer, placement);
}

export function warnIfOff(site: Site, placement: TimerPlacement, hz: number): void {
  const actual = trueHertz(site, placement);
  if (Math.abs(actual - hz) <= NOTABLE_ERROR * hz) return;
  site.warn(
    `The nearest that timer ${placement.timer} comes to ${hz} Hz is ${Number(actual.toPrecision(6))} Hz.`,
  );
}

/** Drives a channel with a duty from 0 to 1. */
export function dutyQuad(counts: number): [number, number, number, number] {
  return [counts, 0.5, 0, counts];
}
