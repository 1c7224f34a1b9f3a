import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** A path inside the installed package, whether this code runs from src or from dist. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
