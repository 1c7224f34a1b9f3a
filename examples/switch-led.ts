// The blue LED is lit while the USR switch is held, and each press turns the green one on or off.
// Wiring: none.
import { graph, led, userSwitch } from "kabuki-bridge";

const held = userSwitch();
const on = held.debounce(20).toggle();

export default graph({
  name: "switch-led",
  outputs: [held.to(led(4)), on.to(led(2))],
  watch: { held, on },
});
