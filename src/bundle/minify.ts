import { layOut, type Origin } from "./layout.js";
import { sharedNames } from "./rename.js";
import { keywordArguments, speller } from "./spell.js";
import { CONSTANTS_MODULE, strip } from "./statements.js";
import { fixed } from "./tokens.js";

export interface SourceFile {
  name: string;
  text: string;
  /** Sent only when a board needs it, so it yields the shortest names to the rest and keeps a line a statement. */
  optional?: boolean;
}

export interface Minified {
  modules: { name: string; source: string; imports: string[]; origins: Origin[] }[];
  /** Each name that was shortened, and what it became. */
  globals: [own: string, shipped: string][];
  attributes: [own: string, shipped: string][];
}

/** A comment such as `# public: loop, step` keeps those names, for code that is not shipped with ours. */
const PUBLIC = /# public: ([\w, ]+)/g;
const CORE_WEIGHT = 100;

export function minify(files: SourceFile[]): Minified {
  const table = files.find(({ name }) => name === CONSTANTS_MODULE);
  const definitions = [...(table?.text ?? "").matchAll(/^(\w+) = (.+)$/gm)];
  const constants = new Map(
    definitions.map(([, name = "", value = ""]) => [name, value.startsWith("-") ? `(${value})` : value]),
  );
  const modules = files
    .filter((file) => file !== table)
    .map(({ name, text }) => strip(name, text, constants));
  const kept = files.flatMap(({ text }) =>
    [...text.matchAll(PUBLIC)].flatMap(([, list = ""]) => list.split(/[, ]+/)),
  );
  const optional = new Set(files.filter((file) => file.optional).map(({ name }) => name));
  const shared = sharedNames(modules, kept, (name) => (optional.has(name) ? 1 : CORE_WEIGHT));
  const keywords = new Set([...keywordArguments(modules), ...kept]);
  return {
    modules: modules.map((module) => {
      const { name, imports, statements, scope } = module;
      const { spell, preamble } = speller(module, shared, keywords);
      const first = { tokens: [fixed(preamble)], depth: 0, line: statements[0]?.line ?? 1, scope };
      return {
        name,
        imports,
        ...layOut(preamble ? [first, ...statements] : statements, spell, !optional.has(name)),
      };
    }),
    globals: [...shared.globals],
    attributes: [...shared.attributes],
  };
}
