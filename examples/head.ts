// An animatronic head. It wakes for a visitor, looks about and blinks, and dozes off when it is left alone.
// `kabuki set speak=true` makes it talk.
// Wiring: servos on X1 (pan), X2 (tilt), X3 (eyelids) and X4 (jaw), and a motion detector's output on Y1.
import { digitalIn, every, graph, oscillator, servo, stateMachine, timeline, trigger } from "kabuki-bridge";

const visitor = digitalIn("Y1", { pull: "down" });
const speak = trigger("speak");

const mood = stateMachine({
  states: {
    asleep: [{ to: "waking", when: visitor }],
    waking: [{ to: "watching", afterMs: 1500 }],
    watching: [
      { to: "talking", when: speak },
      { to: "asleep", when: visitor.debounce(10_000).not(), afterMs: 10_000 },
    ],
    talking: [{ to: "watching", afterMs: 2000 }],
  },
});

const wake = timeline(1.5, { start: mood.entered("waking") });
const rising = wake.channel([
  [0.3, -30, "easeOutBack"],
  [1.5, 0],
]);
const opening = wake.channel([
  [0, 0, "easeOutElastic"],
  [1, 45],
]);
const gaze = timeline(4, { mode: "ping-pong", reset: mood.is("watching").not() }).channel([
  [0, 0, "easeInOutSine"],
  [1, -40, "hold"],
  [2, -40, [0.3, 0, 0.1, 1]],
  [3.5, 40],
]);
const blinking = timeline(0.3, { start: every(4000) }).channel([
  [0, 45, "easeInQuad"],
  [0.1, 0, "easeOutQuad"],
  [0.3, 45],
]);
const chatter = oscillator(4, { phase: -90, reset: mood.entered("talking") }).map(-1, 1, 0, 20);

// A change of state is a jump, which the neck's limits turn into a smooth move.
const NECK = { maxSpeed: 180, maxAccel: 900 };
const pan = gaze.approach(NECK);
const tilt = mood.choose({ asleep: -30, waking: rising, watching: 0, talking: 8 }).approach(NECK);
const lids = mood.choose({ asleep: 0, waking: opening, watching: blinking, talking: blinking }).slew(900);
const jaw = chatter.mul(mood.is("talking"));

export default graph({
  name: "head",
  rate: 50,
  outputs: [
    pan.to(servo("X1")),
    tilt.to(servo("X2")),
    lids.to(servo("X3", { max: 55 })),
    jaw.to(servo("X4")),
  ],
  watch: { mood, pan, tilt, lids, jaw },
});
