import { MICROPYTHON_NAMES } from "./micropython-names.js";
import type { StrippedModule } from "./statements.js";
import type { Scope, Token } from "./tokens.js";

type Named = Extract<Token, { scope: Scope }>;
type Names = Map<string, string>;

const LETTERS = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const SHORT_NAMES = [
  ...LETTERS,
  ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second)),
].filter((name) => !["as", "if", "in", "is", "or"].includes(name));
/** MicroPython's compiler knows these by their spelling. */
const SPELT_OUT = new Set(["micropython", "const"]);
const REACHES_BY_STRING = new Set("getattr hasattr setattr delattr globals __dict__ struct".split(" "));
const ALIAS_COST = " as x".length;

const tokensIn = (module: StrippedModule): Token[] => module.statements.flatMap(({ tokens }) => tokens);
const isNamed = (token: Token): token is Named => "scope" in token;
const ownerOf = (token: Named): Scope | undefined => token.scope.owner(token.text);

function tally(names: Iterable<string>, counts = new Map<string, number>(), weight = 1): Map<string, number> {
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + weight);
  return counts;
}

/** The commonest names get the shortest. */
function allot(counts: Iterable<[string, number]>, taken: ReadonlySet<string>): Names {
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
function borrowedBy(module: StrippedModule): Set<string> {
  const borrowed = tokensIn(module).filter(
    (token) => token.role === "import" && !token.ours && ownerOf(token) === module.scope,
  );
  return new Set(borrowed.map(({ text }) => text));
}

/** Names that other code may know too. */
function pinnedBy(module: StrippedModule): string[] {
  const tokens = tokensIn(module);
  const reflects = tokens.some(({ role, text }) => role !== "fixed" && REACHES_BY_STRING.has(text));
  return tokens.flatMap((token) => {
    const { role, text } = token;
    if (role === "fixed") return reflects && /^["']\w+["']$/.test(text) ? [text.slice(1, -1)] : [];
    const isBuiltin = isNamed(token) && ownerOf(token) === undefined;
    return isBuiltin || (role === "attribute" && /^[A-Z][A-Z\d_]*$/.test(text)) ? [text] : [];
  });
}

/** What our globals and attributes become. A name that is both, as `module.Driver` is, is the same in both. */
export interface SharedNames {
  globals: Names;
  attributes: Names;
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
  const staying = [...pinned, ...[...counts.keys()].filter((name) => !isOurs(name))];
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
  return { globals: new Map([...both, ...shortGlobals]), attributes: shortAttributes };
}

/** Parameters keep their names if any call names them. */
export function keywordArguments(modules: StrippedModule[]): string[] {
  return modules.flatMap(tokensIn).flatMap(({ role, text }) => (role === "keywordArgument" ? [text] : []));
}

/** Gives each token of a module as it is shipped. */
export function speller(
  module: StrippedModule,
  shared: SharedNames,
  keywords: ReadonlySet<string>,
): (token: Token) => string {
  const named = tokensIn(module).filter(isNamed);
  const borrowed = borrowedBy(module);
  const sharedName = (name: string) => shared.attributes.get(name) ?? shared.globals.get(name) ?? name;
  const isBorrowed = (token: Named) => ownerOf(token) === module.scope && borrowed.has(token.text);
  const isFreeLocal = (token: Named): boolean => {
    const owner = ownerOf(token);
    const called = keywords.has(token.text) && owner?.parameters.has(token.text);
    return owner?.hasLocals === true && !called && !SPELT_OUT.has(token.text);
  };

  const worthAnAlias = [...tally(named.filter(isBorrowed).map(({ text }) => text))].filter(
    ([name, count]) => !SPELT_OUT.has(name) && (count - 1) * (name.length - 1) > ALIAS_COST,
  );
  const inUse = named.filter((token) => !isFreeLocal(token)).flatMap(({ text }) => [text, sharedName(text)]);
  const aliases = allot(worthAnAlias, new Set(inUse));
  const outerName = (token: Named): string => {
    if (isBorrowed(token)) return aliases.get(token.text) ?? token.text;
    return ownerOf(token)?.hasLocals === false ? sharedName(token.text) : token.text;
  };

  const byFunction = new Map<Scope | undefined, Named[]>();
  for (const token of named) {
    const home = token.scope.outermostFunction;
    if (!byFunction.get(home)?.push(token)) byFunction.set(home, [token]);
  }
  const locals = new Map<Scope | undefined, Names>();
  for (const [home, tokens] of byFunction) {
    const seenFromOutside = tokens.filter((token) => !isFreeLocal(token)).map(outerName);
    const taken = new Set([...seenFromOutside, ...[...module.folded].map(sharedName)]);
    locals.set(home, allot(tally(tokens.filter(isFreeLocal).map(({ text }) => text)), taken));
  }

  return (token) => {
    if (!isNamed(token)) return token.role === "attribute" ? sharedName(token.text) : token.text;
    const local = isFreeLocal(token) ? locals.get(token.scope.outermostFunction)?.get(token.text) : undefined;
    const name = local ?? outerName(token);
    if (token.role === "variable") return name;
    const exported = token.ours ? sharedName(token.exported) : token.exported;
    return exported === name ? name : `${exported} as ${name}`;
  };
}
