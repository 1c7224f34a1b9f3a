import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packagePath } from "../common/paths.js";
import { printableLines } from "../common/printable.js";
import { someText } from "./flags.js";

interface CommandModule {
  /** Takes the command's arguments and then its flags. It throws to fail, and the process ends when it returns. */
  run(...argumentsThenFlags: never[]): void | Promise<void>;
}

/** A command's code is loaded only when it runs, which keeps `--help` and the small commands quick. */
function lazy(load: () => Promise<CommandModule>): (...given: unknown[]) => Promise<void> {
  return async (...given) => (await load()).run(...(given.slice(0, -1) as never[]));
}

function addOfflineCommands(program: Command): void {
  program.commandsGroup("Without a board:");
  program
    .command("init")
    .description("write a starter project")
    .argument("[folder]", "where to write it", someText, ".")
    .action(lazy(() => import("./commands/init.js")));
}

export function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  const program = new Command("kabuki")
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) });
  addOfflineCommands(program);
  return program;
}
