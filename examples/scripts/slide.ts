// The graph that these scripts drive: a carriage that moves at `speed`, and halts if its script goes quiet.
// Wiring: a servo's signal on X1.
import { graph, param, servo } from "kabuki-bridge";

const speed = param("speed", { default: 0, min: -90, max: 90, timeoutMs: 1000 });
const angle = speed.integrate();

export default graph({
  name: "slide",
  params: [speed],
  outputs: [angle.to(servo("X1"))],
  watch: { angle },
});
