import { readUserFile } from "../../common/files.js";
import { createLogger } from "../../daemon/index.js";
import { MOST_MEBIBYTES } from "../../loader/sources.js";
import type { ServeFlags } from "../flags.js";
import { develop } from "../serving/develop.js";
import { runService } from "../serving/service.js";
import { readSettings } from "../serving/settings.js";

export async function run(path: string, flags: ServeFlags & { board?: string }): Promise<void> {
  const settings = await readSettings(flags);
  // A mistake in the file is for the next save to mend, but no save mends a mistake in its name.
  await readUserFile(path, MOST_MEBIBYTES);
  await runService(settings, createLogger(), async (service) => {
    await develop(service, path, flags.board);
  });
}
