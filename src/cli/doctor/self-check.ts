import { setTimeout as delay } from "node:timers/promises";
import { KabukiError } from "../../common/errors.js";
import { cycler, graph, param } from "../../graph/index.js";
import type { Target } from "../daemon-board.js";
import { withProgress } from "../output.js";

export const SELF_CHECK = "kabuki-self-check";
const STAGES = 20;
/** Long enough for the board's figures, which cover about a second, to be of this graph alone. */
const MEASURE_MS = 1500;

/** About the work of a small walker, touching no pin. */
function selfCheckGraph(): unknown {
  const probe = param("probe", { default: 0 });
  let load = cycler(4, 0.02).channel([
    [0, -30],
    [2, 30],
  ]);
  for (let stage = 1; stage <= STAGES; stage++) load = load.mul(0.9).add(stage).constrain(-200, 200);
  return graph({ name: SELF_CHECK, rate: 100, outputs: [], watch: { load, echo: probe.mul(3).add(1) } });
}

/** Flashes a graph with no outputs, and has the board do a sum. Its figures are then ready to read. */
export async function runSelfCheck(board: Target): Promise<void> {
  const { state } = await withProgress((progress) => board.flash(selfCheckGraph(), { progress }));
  if (state === "stopped") return;
  const probe = Math.floor(Math.random() * 1000) / 8;
  await board.setParams({ probe });
  await delay(MEASURE_MS);
  const { echo } = (await board.getValues(["echo"])).values;
  if (echo !== probe * 3 + 1) {
    throw new KabukiError(
      "doctor.wrong_value",
      `The board says that ${probe} × 3 + 1 is ${echo}. Do not drive a robot with it.`,
    );
  }
}
