// Writes the time and the temperature to a serial port every ten seconds, and sleeps in between.
// Set the clock with `kabuki clock --sync`, and store the graph with `kabuki flash logger.ts --persist`.
// Wiring: a TMP36's output on X19, and Y1 (TX) to the RX pin of a serial card logger or a radio, at 9600 baud.
import { analogIn, constant, graph, rtc, sleep, uart } from "kabuki-bridge";

const celsius = analogIn("X19").map(0, 1, -50, 280);
const { year, month, day, hour, minute, second } = rtc();

// Ticks stop while the board sleeps, so the real-time clock says when a line is due. That works just as well with
// a daemon attached, when the board stays awake.
const due = second.div(10).floor().derivative().abs().gt(0);

export default graph({
  name: "logger",
  rate: 10,
  outputs: [
    uart(6).line([year, month, day, hour, minute, second, celsius], { when: due, decimals: 1 }),
    constant(true).to(sleep({ wakeAfterMs: 5000 })),
  ],
  watch: { celsius, due },
});
