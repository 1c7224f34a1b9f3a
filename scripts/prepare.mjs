// npm runs this in a clone, and also in an installed copy that a project links to, which has nothing to build.
import { existsSync } from "node:fs";

const build = new URL("build.mjs", import.meta.url);
if (existsSync(build)) await import(build);
