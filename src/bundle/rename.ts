import { MICROPYTHON_NAMES } from "./micropython-names.js";
import type { StrippedModule } from "./statements.js";
import type { Scope, Token } from "./tokens.js";

export type Named = Extract<Token, { scope: Scope }>;
export type Names = Map<string, string>;

const LETTERS = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const SHORT_NAMES = [
  ...LETTERS,
  ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second)),
].filter((name) => !["as", "if", "in", "is", "or"].includes(name));
/** MicroPython's compiler knows these by their spelling. */
export const SPELT_OUT = new Set(["micropython", "const"]);
const REACHES_BY_STRING = new Set("getattr hasattr setattr delattr globals __dict__ struct".split(" "));
const QUOTED_NAME = /^["'](\w+)["']$/;
/** Not `range` or `super`, which the compiler treats specially, nor any that viper does. */
const ALIASED_BUILTINS = new Set("bytearray bytes hasattr isinstance len memoryview ValueError".split(" "));

export const tokensIn = (module: StrippedModule): Token[] =>
  module.statements.flatMap(({ tokens }) => tokens);
export const isNamed = (token: Token): token is Named => "scope" in token;
export const ownerOf = (token: Named): Scope | undefined => token.scope.owner(token.text);

export function tally(
  names: Iterable<string>,
  counts = new Map<string, number>(),
  weight = 1,
): Map<string, number> {
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + weight);
  return counts;
}

/** The commonest names get the shortest. */
export function allot(counts: Iterable<[string, number]>, taken: ReadonlySet<string>): Names {
  const names: Names = new Map();
  let next = 0;
  for (const [name] of [...counts].sort((a, b) => b[1] - a[1])) {
    while (taken.has(SHORT_NAMES[next] ?? "")) next++;
    const short = SHORT_NAMES[next++];
    if (short === undefined) throw new RangeError("The firmware has more names than two letters can spell.");
    names.set(name, short);
  }
  return names;
}

/** A module's globals that it took from MicroPython. */
export function borrowedBy(module: StrippedModule): Set<string> {
  const borrowed = tokensIn(module).filter(
    (token) => token.role === "import" && !token.ours && ownerOf(token) === module.scope,
  );
  return new Set(borrowed.map(({ text }) => text));
}

/** The name that a call such as getattr is given, if it stands there as a string. */
function literalSecondArgument(tokens: Token[], callee: number): string | undefined {
  const comma = tokens.findIndex(({ text }, index) => index > callee + 1 && /^[,([]$/.test(text));
  const [before, argument, after] = tokens.slice(comma, comma + 3).map(({ text }) => text);
  return before === "," && (after === "," || after === ")")
    ? QUOTED_NAME.exec(argument ?? "")?.[1]
    : undefined;
}

/** Names that a string may reach, and attributes in capitals, which are MicroPython's constants. */
function pinnedBy(module: StrippedModule): string[] {
  const tokens = tokensIn(module);
  return tokens.flatMap(({ role, text }, index) => {
    if (role === "attribute" && /^[A-Z][A-Z\d_]*$/.test(text)) return [text];
    if (role === "fixed" || !REACHES_BY_STRING.has(text)) return [];
    const literal = text.endsWith("attr") ? literalSecondArgument(tokens, index) : undefined;
    return literal ?? tokens.flatMap((token) => QUOTED_NAME.exec(token.text)?.[1] ?? []);
  });
}

/** Whether a token names something of MicroPython's that the module could call by a shorter name. */
export function aliasTest(module: StrippedModule): (token: Token) => boolean {
  const borrowed = borrowedBy(module);
  return (token) => {
    if (!isNamed(token) || SPELT_OUT.has(token.text)) return false;
    const owner = ownerOf(token);
    if (owner) return owner === module.scope && borrowed.has(token.text);
    return ALIASED_BUILTINS.has(token.text) && token.scope.kind !== "assembler";
  };
}

/** How many bytes an alias saves for each such name, where it saves any. */
export function aliasSavings(module: StrippedModule): [string, number][] {
  const uses = tally(
    tokensIn(module)
      .filter(aliasTest(module))
      .map(({ text }) => text),
  );
  const saving = (name: string, count: number): number =>
    module.scope.bound.has(name)
      ? (count - 1) * (name.length - 1) - " as x".length
      : count * (name.length - 1) - `x=${name};`.length;
  return [...uses]
    .map(([name, count]): [string, number] => [name, saving(name, count)])
    .filter(([, bytes]) => bytes > 0);
}

/** What our globals and attributes become. A name that is both, as `module.Driver` is, is the same in both. */
export interface SharedNames {
  globals: Names;
  attributes: Names;
  /** For MicroPython's own names. No alias means two things, so modules may be run in one namespace. */
  aliases: Names;
}

/** A name is shortened if we define it, and nothing suggests that other code knows it too. */
export function sharedNames(
  modules: StrippedModule[],
  kept: string[],
  weightOf: (module: string) => number,
): SharedNames {
  const counts = new Map<string, number>();
  const [defined, globals, attributes] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const module of modules) {
    const borrowed = borrowedBy(module);
    for (const token of tokensIn(module)) {
      const { text } = token;
      if (token.role === "attribute") {
        attributes.add(text);
        if (token.stored) defined.add(text);
      } else if (isNamed(token) && ownerOf(token)?.hasLocals === false) {
        const isGlobal = ownerOf(token) === module.scope;
        if (isGlobal && borrowed.has(text)) continue;
        defined.add(text);
        if (isGlobal) globals.add(text);
        // In a class's body, a global and an attribute of one spelling would meet.
        if (token.scope.kind === "class") attributes.add(text);
      } else continue;
      tally([text], counts, weightOf(module.name));
    }
    // A bare annotation declares an attribute, and leaves no token.
    for (const name of module.declared) defined.add(name);
  }
  const pinned = new Set([...MICROPYTHON_NAMES, ...kept, ...modules.flatMap(pinnedBy)]);
  const isOurs = (name: string) => defined.has(name) && !pinned.has(name) && !/^__\w+__$/.test(name);
  const staying = [
    ...pinned,
    ...modules.flatMap((module) => [...borrowedBy(module)]),
    ...[...counts.keys()].filter((name) => !isOurs(name)),
  ];
  const ours = [...counts].filter(([name]) => isOurs(name));

  const shortAttributes = allot(
    ours.filter(([name]) => attributes.has(name)),
    new Set(staying),
  );
  const both = new Map([...shortAttributes].filter(([name]) => globals.has(name)));
  // Small letters are left to locals, and to the Python that the host composes.
  const taken = new Set([...staying, ...both.values(), ...SHORT_NAMES.filter((name) => /^[a-z]/.test(name))]);
  const shortGlobals = allot(
    ours.filter(([name]) => !attributes.has(name)),
    taken,
  );
  const aliasUses = new Map<string, number>();
  for (const module of modules) {
    for (const [name, bytes] of aliasSavings(module)) tally([name], aliasUses, bytes * weightOf(module.name));
  }
  const aliases = allot(aliasUses, new Set([...staying, ...both.values(), ...shortGlobals.values()]));
  return { globals: new Map([...both, ...shortGlobals]), attributes: shortAttributes, aliases };
}
