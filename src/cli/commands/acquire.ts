import { withClient } from "../daemon-board.js";
import type { ClientFlags } from "../flags.js";
import { print } from "../output.js";
import { describeBoard } from "../target.js";

export async function run(flags: ClientFlags): Promise<void> {
  const summary = await withClient(flags, (client) => client.call("board.acquire", { board: flags.board }));
  print(describeBoard(summary));
}
