import { HOLD } from "../../bytecode/index.js";
import { readServo, SERVO_OPTIONS } from "../../graph/hardware/servo-range.js";
import type { Pin, Timer } from "../../models/index.js";
import type { DevicePlan, Value } from "../values.js";
import {
  channelArgs,
  claimChannel,
  dutyQuad,
  placementOf,
  placementsAt,
  trueHertz,
  warnIfOff,
} from "./channels.js";
import type { TimerPlacement } from "./claims.js";
import { pinNumber } from "./devices.js";
import { ANY_PIN } from "./pins.js";
import { levelOf, type OutputKinds, type Site } from "./site.js";
import { MOST_COUNTS, timerNumbered } from "./timebase.js";

const SERVO_HZ = 50;
const USUAL_PWM_HZ = 1000;
/** Above hearing, and within what common H-bridges switch. */
const USUAL_MOTOR_HZ = 20_000;
/** Full duty, for the drivers that scale it themselves. Times a timer's counts, it is still a small integer. */
const FULL = 16_384;
const SWEEP_HZ = { min: 1, max: 1e6 };

/** Sets the divider and the counts from a frequency that is a node. At 0 or below they stay as they are. */
function sweep(site: Site, placement: TimerPlacement, hz: Value): DevicePlan {
  const { code } = site;
  return site.devices.timer(placement, "sweep", (device) => {
    const { sourceHz } = timerNumbered(site.model, placement.timer) as Timer;
    const held = code.op("CLAMP", code.op("MULADD", hz, 0, hz), SWEEP_HZ.min, SWEEP_HZ.max);
    const cycles = code.op("DIV", sourceHz, code.op("SELECT", code.op("LT", 0, hz), held, Number.NaN));
    const divider = code.op("FLOOR", code.op("MULADD", cycles, 1 / MOST_COUNTS, 1));
    code.level(divider, [1, 0, 1, MOST_COUNTS], code.port(device, HOLD));
    code.level(code.op("DIV", cycles, divider), [1, 0.5, 2, MOST_COUNTS], code.port(device, HOLD));
  });
}

function planPwm(site: Site): (args: Value[]) => string {
  const { code, model, options, written } = site;
  const pin = site.pin();
  const invert = options.boolean("invert");
  const failsafe = site.failsafe("off", 0, 1);
  const only = options.choice(
    "timer",
    model.timers.map(({ id }) => id),
  );
  const changing = written.args[1];
  const hz = site.number("freq", { min: 0.001, max: 1e8 }, USUAL_PWM_HZ);
  const wish = changing === undefined ? `at ${hz} Hz` : "at a frequency that changes";
  const placements = ([own]: Pin[]): TimerPlacement[] =>
    placementsAt(model, own, hz)
      .filter(({ timer }) => only === undefined || timer === only)
      .map((place) => (changing === undefined ? place : { ...place, timebase: `follows ${changing}` }));
  const claim = claimChannel(site, pin, hz, {
    movable: { needs: `${only ? `a channel of timer ${only}` : "a timer channel"} that can run ${wish}` },
    timer: { wish, hz: changing === undefined ? hz : undefined, placements },
  });

  return ([duty = 0, frequency]) => {
    const placement = placementOf(claim);
    const steps = frequency ? FULL : placement.counts;
    const parent = frequency ? sweep(site, placement, frequency) : site.devices.timer(placement);
    const args = channelArgs(site, claim, invert);
    const device = code.device({ driver: frequency ? "swept" : "pwm", parent, args });
    const port = code.port(
      device,
      levelOf(failsafe, (value) => Math.round(value * steps)),
    );
    if (frequency) {
      // Times 0 keeps a NaN, so a frequency that is not finite brings the failsafe too.
      const sounding = code.op("MUL", duty, code.op("LT", 0, frequency));
      code.level(code.op("MULADD", frequency, 0, sounding), dutyQuad(steps), port);
    } else {
      warnIfOff(site, placement, hz);
      code.level(duty, dutyQuad(steps), port);
    }
    return pin.name;
  };
}

function planServo(site: Site): (args: Value[]) => string {
  const { code } = site;
  const pin = site.pin();
  const range = readServo(site.options);
  const failsafe = site.failsafe("hold", range.min, range.max);
  const claim = claimChannel(site, pin, SERVO_HZ, { movable: { needs: "a timer channel" } });
  return ([angle = 0]) => {
    const placement = placementOf(claim);
    const perUs = (trueHertz(site, placement) * placement.counts) / 1e6;
    const counts = (us: number): number => Math.round(us * perUs);
    const parent = site.devices.timer(placement);
    const device = code.device({ driver: "pwm", parent, args: channelArgs(site, claim) });
    const level = levelOf(failsafe, (value) => counts(range.pulseUs(value)), 0);
    code.level(
      angle,
      [range.usPerDegree * perUs, range.centreUs * perUs + 0.5, counts(range.lowUs), counts(range.highUs)],
      code.port(device, level),
    );
    return pin.name;
  };
}

function planMotor(site: Site): (args: Value[]) => string {
  const { code, options } = site;
  const given = ["pwm", "dir", "a", "b"].filter((key) => options.raw(key) !== undefined).join();
  if (given !== "pwm,dir" && given !== "a,b") {
    throw site.mistake("graph.bad_value", "motor needs either the pins { pwm, dir } or the pins { a, b }.");
  }
  const [first, second] = given.split(",").map((key) => site.pin(key)) as [Pin, Pin];
  const hz = site.number("freq", { min: 20, max: 200_000 }, USUAL_MOTOR_HZ);
  const scale = options.boolean("invert") ? -FULL : FULL;
  const failsafe = levelOf(site.failsafe("off", -1, 1), (speed) => FULL + Math.round(speed * scale));
  const halves = (given === "a,b" ? [first, second] : [first]).map((pin) => claimChannel(site, pin, hz));
  if (halves.length === 1) site.claim({ pins: [second], direction: "out", movable: ANY_PIN });

  return ([speed = 0]) => {
    const placements = halves.map(placementOf);
    const [parent] = placements.map((placement) => site.devices.timer(placement));
    const periodUs = Math.max(...placements.map((placement) => Math.ceil(1e6 / trueHertz(site, placement))));
    const args = halves.flatMap((claim) => {
      const { timer, counts } = placementOf(claim);
      return [timer, counts, ...channelArgs(site, claim)];
    });
    if (halves.length === 1) args.push(0, 0, pinNumber(second), site.devices.restOf(second, "low"));
    const device = code.device({ driver: "motor", parent, args: [periodUs, ...args] });
    code.level(speed, [scale, FULL + 0.5, 0, 2 * FULL], code.port(device, failsafe));
    return `${first.name}, ${second.name}`;
  };
}

export const PWM_OUTPUTS: OutputKinds = {
  servo: { options: ["pin", ...SERVO_OPTIONS], plan: planServo },
  pwm: { options: ["pin", "freq", "invert", "timer", "failsafe"], arity: [1, 2], plan: planPwm },
  motor: { options: ["pwm", "dir", "a", "b", "freq", "invert", "failsafe"], plan: planMotor },
};
