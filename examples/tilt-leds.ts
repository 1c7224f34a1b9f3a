// A spirit level. Tipped one way the yellow LED glows, and the other way the blue; level, the green one is lit.
// Wiring: none.
import { accel, graph, led } from "kabuki-bridge";

const { y, z } = accel();
const radians = y.lowPass(100).atan2(z.lowPass(100));
const tilt = radians.mul(180 / Math.PI);

// Two thresholds keep the green LED from flickering at the edge.
const level = tilt.abs().hysteresis(3, 6).not();

export default graph({
  name: "tilt-leds",
  outputs: [
    level.to(led(2)),
    tilt.map(6, 45, 0, 1).to(led(3, { dim: true })),
    tilt.map(-6, -45, 0, 1).to(led(4, { dim: true })),
  ],
  watch: { tilt, level },
});
