import { resolve } from "node:path";
import { KabukiError } from "../../common/errors.js";
import { exposeOnPty, VirtualBoard } from "../../virtual/index.js";
import { interrupted, interruptSignal } from "../interrupt.js";
import { note, print } from "../output.js";

export async function run({ pty: link, model }: { pty: string; model?: string }): Promise<void> {
  const signal = interruptSignal();
  // The name gives the serial number, so boards at two links are two boards.
  const board = new VirtualBoard({ name: resolve(link), model });
  try {
    const pty = await exposeOnPty(board, link);
    print(`A virtual ${board.model.name} is at ${link} (${pty.device}).`);
    note(`Try \`kabuki dev GRAPH --device ${link}\`, or any serial tool. Ctrl-C ends it.`);
    await Promise.race([interrupted(), pty.ended]);
    await pty.close();
    if (!signal.aborted)
      throw new KabukiError("virtual.pty_closed", `The relay behind ${link} has ended. Start it again.`);
  } finally {
    await board.close();
  }
}
