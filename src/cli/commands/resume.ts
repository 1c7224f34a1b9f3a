import type { DeviceFlags } from "../flags.js";
import { print } from "../output.js";
import { describeBoard, withTarget } from "../target.js";

export function run(flags: DeviceFlags): Promise<void> {
  return withTarget(flags, async (board) => {
    await board.resume();
    print(describeBoard(board.summary));
  });
}
