// A hexapod that walks in any direction, and changes gait as it goes. Try `kabuki set forward=1 turn=0.3 gait=0.5`.
// Wiring: each leg's coxa, femur and tibia servos on the pins in LEGS, with a 5 V supply of their own and a common
// ground. Fit the horns so that at 0° the leg points straight out, the femur is level and the tibia hangs upright.
import { blend, graph, legIk, param, servo, timeline } from "kabuki-bridge";

// Millimetres. The hips are evenly spaced round a circle.
const LINKS = { coxa: 30, femur: 70, tibia: 100 };
const [SPREAD, HALF_STRIDE, LIFT] = [100, 25, 30];
const SWING_SECONDS = 0.4;

// `heading` is the way that the leg points, in degrees to the left of straight ahead. Rows count from the back.
const LEGS = [
  { name: "frontLeft", heading: 30, row: 2, pins: ["Y1", "Y2", "Y3"] },
  { name: "middleLeft", heading: 90, row: 1, pins: ["Y4", "Y6", "Y7"] },
  { name: "backLeft", heading: 150, row: 0, pins: ["Y8", "Y9", "Y10"] },
  { name: "frontRight", heading: -30, row: 2, pins: ["X1", "X2", "X3"] },
  { name: "middleRight", heading: -90, row: 1, pins: ["X4", "X7", "X8"] },
  { name: "backRight", heading: -150, row: 0, pins: ["X9", "X10", "Y11"] },
] as const;

const stick = (name: string) => param(name, { min: -1, max: 1 }).slew(2);
const [forward, sideways, turn] = [stick("forward"), stick("sideways"), stick("turn")];
const height = param("height", { default: 100, min: 70, max: 110 }).slew(40);
const gait = param("gait", { min: 0, max: 1 }).slew(0.25);

// Gaits differ in the part of a cycle that a foot spends in the air: 1/2 is a tripod, 1/3 a ripple and 1/6 a wave.
// Each foot lifts as the one behind it lands, so the body is supported at every blend of them.
const swing = blend(1 / 2, 1 / 6, gait);
const cycle = timeline(1, { mode: "loop", speed: swing.div(SWING_SECONDS) });
const lift = forward.abs().max(sideways.abs()).max(turn.abs()).map(0, 0.2, 0, LIFT);

function leg({ name, heading, row, pins }: (typeof LEGS)[number]) {
  const right = heading < 0;
  const phase = cycle.sub(swing.mul(row).add(right ? 0.5 : 0)).mod(1);
  const along = phase.lookup([
    [0, -HALF_STRIDE],
    [swing, HALF_STRIDE],
    [1, -HALF_STRIDE],
  ]);
  // In the air, the foot follows a parabola.
  const flown = phase.div(swing).min(1);
  const up = flown.sub(flown.mul(flown)).mul(lift.mul(4));

  // The stride, as seen from this leg.
  const [cos, sin] = [Math.cos((heading * Math.PI) / 180), Math.sin((heading * Math.PI) / 180)];
  const outward = forward.mul(cos).add(sideways.mul(sin));
  const across = sideways.mul(cos).sub(forward.mul(sin)).add(turn);
  const joints = legIk({
    x: along.mul(outward).add(SPREAD),
    y: along.mul(across),
    z: up.sub(height),
    ...LINKS,
  });

  const outputs = [
    joints.coxa.to(servo(pins[0], { min: -45, max: 45 })),
    joints.femur.to(servo(pins[1], { invert: right })),
    joints.tibia.add(90).to(servo(pins[2], { invert: right })),
  ];
  return { outputs, watch: [`${name}Lift`, up] as const };
}

const legs = LEGS.map(leg);

export default graph({
  name: "hexapod",
  // A servo takes a new angle 50 times a second.
  rate: 50,
  outputs: legs.flatMap(({ outputs }) => outputs),
  watch: Object.fromEntries(legs.map(({ watch }) => watch)),
});
