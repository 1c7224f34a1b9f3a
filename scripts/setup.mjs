// Makes a clone ready to run. With nothing to do it prints nothing; --rebuild builds in any case.
import { spawnSync } from "node:child_process";
import { lstatSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isBuilt } from "./build-stamp.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));

function step(title, command, args, shell = false) {
  console.error(`${title}…`);
  // Standard output is left to the command that follows.
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (status === 0) return;
  console.error(
    `${title} failed: ${error?.message ?? "see above"}. Put that right, then run \`npm run setup\`.`,
  );
  process.exit(1);
}

function isInstalled() {
  // A linked folder is shared, and not ours to replace.
  if (lstatSync(join(root, "node_modules"), { throwIfNoEntry: false })?.isSymbolicLink()) return true;
  // npm writes this last, so an install that was cut short has none.
  const installed = statSync(join(root, "node_modules", ".package-lock.json"), { throwIfNoEntry: false });
  return installed !== undefined && installed.mtimeMs >= statSync(join(root, "package-lock.json")).mtimeMs;
}

if (!isInstalled()) {
  const args = ["ci", "--include=dev", "--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"];
  // On Windows npm is a batch file, which only a shell can run.
  step("Installing dependencies", "npm", args, process.platform === "win32");
}
if (process.argv.includes("--rebuild") || !isBuilt())
  step("Building", process.execPath, [join(root, "scripts", "build.mjs")]);
