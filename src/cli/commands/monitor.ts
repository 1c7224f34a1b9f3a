import { isKabukiError } from "../../common/errors.js";
import type { DeviceFlags } from "../flags.js";
import { type MonitorOptions, monitor } from "../monitor/monitor.js";
import { note } from "../output.js";
import { describeBoard, withTarget } from "../target.js";

export async function run(names: string[], flags: DeviceFlags & MonitorOptions): Promise<void> {
  await withTarget(flags, (board) => {
    let told = board.summary.state === "running" ? describeBoard(board.summary) : "";
    const tell = (): void => {
      const news = describeBoard(board.summary);
      if (news !== told) note(board.summary.state === "running" ? news : `Waiting for values. ${news}`);
      told = news;
    };
    tell();
    board.on("change", tell);
    board.on("fault", ({ message, traceback }) => note(`fault: ${traceback.trimEnd() || message}`));
    board.on("log", (text) => note(`> ${text}`));
    return monitor(board, { ...flags, nodes: names.length ? names : undefined });
  }).catch((error) => {
    // Ctrl-C is how a monitor is meant to end.
    if (!isKabukiError(error) || error.code !== "cli.interrupted") throw error;
  });
}
