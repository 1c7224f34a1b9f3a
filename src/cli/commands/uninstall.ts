import type { DeviceFlags } from "../flags.js";
import { print, warn, withProgress } from "../output.js";
import { withTarget } from "../target.js";

export function run(flags: DeviceFlags): Promise<void> {
  return withTarget(flags, async (board) => {
    const { removed, restored, warnings } = await withProgress((progress) => {
      progress("Removing stored graphs");
      return board.uninstall();
    });
    for (const warning of warnings) warn(warning);
    const { id } = board.summary;
    print(removed.length > 0 ? `Removed ${removed.join(", ")} from ${id}.` : `Nothing was stored on ${id}.`);
    if (restored) print("Your own main.py is back.");
  });
}
