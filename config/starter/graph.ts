// Waves a servo on X1, and lights the blue LED while the USR switch is held.
// Run it with `kabuki dev graph.ts --virtual`, then edit and save. `kabuki set speed=0.05` hurries it along.
import { cycler, graph, led, param, servo, userSwitch } from "kabuki-bridge";

const speed = param("speed", { default: 0.02, min: -0.1, max: 0.1 });
const angle = cycler(4, speed).channel([
  [0, -30],
  [2, 30],
]);
const pressed = userSwitch();

export default graph({
  name: "wave",
  rate: 100,
  outputs: [angle.to(servo("X1")), pressed.to(led(4))],
  watch: { angle, pressed },
});
