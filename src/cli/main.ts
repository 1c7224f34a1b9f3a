#!/usr/bin/env node
import { CommanderError } from "commander";
import { reportError } from "./failure.js";
import { withVirtualCount } from "./flags.js";
import { flushed, interrupt } from "./interrupt.js";
import { createProgram } from "./program.js";

async function run(): Promise<number> {
  try {
    await createProgram().parseAsync(withVirtualCount(process.argv.slice(2)), { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return readerLeft ? 0 : reportError(error);
  }
}

let readerLeft = false;
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") {
    process.stderr.write(`error: Cannot write the result: ${error.message}\n`);
    process.exit(1);
  }
  // As in `kabuki monitor | head`: the reader has all that it wants.
  readerLeft = true;
  interrupt();
});
// Losing the log is no reason to abandon a robot.
process.stderr.on("error", () => {});

const status = await run();
await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
process.exit(status);
