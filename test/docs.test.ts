import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { packagePath } from "../src/common/paths.js";
import { compile } from "../src/compiler/index.js";
import { loadGraph } from "../src/loader/index.js";
import { tsc } from "./support/tsc.js";

const pages = [".", "docs", "examples"].flatMap((folder) =>
  readdirSync(packagePath(folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name)),
);

/** Each complete graph, named after its page and the line of its opening fence. */
const graphs = pages.flatMap((page) => {
  const text = readFileSync(packagePath(page), "utf8");
  return [...text.matchAll(/^ *```(?:ts|typescript)\r?\n(.*?)^ *```/gms)]
    .filter(([, source]) => source.includes("export default graph("))
    .map(({ 1: source, index }) => ({
      name: `${page.replace(/\W/g, "-")}-${text.slice(0, index).split("\n").length}.ts`,
      source,
    }));
});

let folder: string;

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "kabuki-docs-"));
  for (const { name, source } of graphs) writeFileSync(join(folder, name), source);
});
afterAll(() => rmSync(folder, { recursive: true }));

it("finds the graphs in the manual", () => {
  expect(graphs.map(({ name }) => name)).toContainEqual(expect.stringMatching(/^docs-first-robot/));
});

it.each(graphs)("compiles $name", async ({ name }) => {
  const { graph } = await loadGraph(join(folder, name));
  expect(compile(graph).description.nodes).not.toEqual([]);
});

it("finds no type error in them", () => {
  const paths = { "kabuki-bridge": [packagePath("dist", "graph", "index.d.ts")] };
  const config = { compilerOptions: { strict: true, noEmit: true, module: "Preserve", types: [], paths } };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  expect(tsc("-p", folder)).toEqual({ status: 0, stdout: "" });
});
