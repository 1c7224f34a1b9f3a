// Tells whether dist was built from the files as they are now.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const STAMP = join(root, "dist", ".built");
const INPUTS = [
  "src",
  "firmware",
  "scripts/build.mjs",
  "scripts/build-dashboard.mjs",
  "tsconfig.json",
  "package-lock.json",
];

function filesUnder(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .filter((name) => !name.startsWith(".") && name !== "__pycache__")
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}

export function fingerprint() {
  const hash = createHash("sha256");
  for (const path of INPUTS.flatMap(filesUnder)) hash.update(path).update(readFileSync(join(root, path)));
  return hash.digest("hex");
}

export const markBuilt = (builtFrom) => writeFileSync(STAMP, builtFrom);
export const isBuilt = () => existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint();
