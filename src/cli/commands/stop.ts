import { DaemonBoard, type Target, withClient } from "../daemon-board.js";
import type { DeviceFlags } from "../flags.js";
import { print } from "../output.js";
import { describeBoard, withTarget } from "../target.js";

async function stop(board: Target): Promise<void> {
  await board.stop();
  print(describeBoard(board.summary));
}

/** With no board named it stops them all: an emergency is no time to be asked which. */
export function run(flags: DeviceFlags): Promise<void> {
  if (flags.board || flags.device !== undefined) return withTarget(flags, stop);
  return withClient(flags, async (client) => {
    const entries = await client.call("boards.list");
    if (entries.length === 0) return stop(await DaemonBoard.find(client, undefined));
    const outcomes = await Promise.allSettled(entries.map((entry) => stop(new DaemonBoard(client, entry))));
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) throw failure.reason;
  });
}
