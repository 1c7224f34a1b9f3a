// A rover that holds its wheels' speeds under load, driven by R/C or by a script. Both have a deadman: the radio
// drives only while its switch is held and its signal is good, and a script's commands lapse after 300 ms.
// Wiring: a PPM receiver on X7, with steering on channel 0, throttle on 1 and a sprung switch on 4.
// Left: encoder on X1 and X2, PWM on X3, DIR on X4. Right: encoder on Y1 and Y2, PWM on Y3, DIR on Y4.
// Each encoder must count up as its wheel rolls forward: if one does not, swap its two wires.
import {
  differentialDrive,
  encoder,
  graph,
  led,
  motor,
  type NumberNode,
  param,
  pid,
  ppm,
  select,
} from "kabuki-bridge";

/** In encoder counts a second. Keep it below what the motors can do, to leave some in hand for hills. */
const TOP_SPEED = 3000;

const radio = ppm("X7");
const manual = radio.valid.and(radio.channel(4).gt(1700));
const stick = (channel: number) =>
  radio.channel(channel).map(1000, 2000, -1.05, 1.05).deadband(0.05).expo(0.3);
const remote = (name: string) => param(name, { min: -1, max: 1, timeoutMs: 300 });

const forward = select(manual, stick(1), remote("forward"));
const turn = select(manual, stick(0).neg(), remote("turn"));
const driving = forward.or(turn);
const wanted = differentialDrive({ forward: forward.slew(3), turn: turn.slew(3) });

/** With no command the power is cut outright, so that not even a broken encoder can keep a motor running. */
function power(share: NumberNode, speed: NumberNode): NumberNode {
  const [setpoint, measured] = [share.mul(TOP_SPEED), speed.lowPass(20)];
  const effort = pid({ setpoint, measured, kp: 0.0004, ki: 0.003, min: -1, max: 1, reset: driving.not() });
  return select(driving, effort, 0);
}

const leftSpeed = encoder("X1", "X2", { pull: "up" }).speed;
const rightSpeed = encoder("Y1", "Y2", { pull: "up" }).speed;

export default graph({
  name: "rover",
  outputs: [
    power(wanted.left, leftSpeed).to(motor({ pwm: "X3", dir: "X4" })),
    power(wanted.right, rightSpeed).to(motor({ pwm: "Y3", dir: "Y4", invert: true })),
    manual.to(led(2)),
  ],
  watch: { manual, driving, leftSpeed, rightSpeed },
});
