import { createHash } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { KabukiError, messageOf } from "../common/errors.js";

/** Keeps a copy of a board's main.py on this computer, named by its content so that none replaces another. */
export async function backUpMain(board: string, content: Uint8Array): Promise<string> {
  const folder = process.env.KABUKI_BACKUPS || join(homedir(), ".kabuki", "backups");
  const digest = createHash("sha256").update(content).digest("hex").slice(0, 8);
  const path = join(folder, `${board.replace(/[^\w-]+/g, "_")}-main-${digest}.py`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(path, content);
  } catch (error) {
    throw new KabukiError(
      "store.no_backup",
      `The board's main.py could not be copied to ${folder} (${messageOf(error)}), so nothing was stored. Set KABUKI_BACKUPS to a folder that can be written.`,
    );
  }
  return path;
}
