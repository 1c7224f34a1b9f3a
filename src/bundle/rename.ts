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

/**
 * One table for the globals and attributes of all modules, since a global is its module's attribute.
 * A name is in it if we define it, and nothing suggests that other code knows it too.
 */
export function sharedNames(
  modules: StrippedModule[],
  kept: string[],
  weightOf: (module: string) => number,
): Names {
  const counts = new Map<string, number>();
  const defined = new Set<string>();
  const pinned = new Set([...MICROPYTHON_NAMES, ...kept]);
  for (const module of modules) {
    const borrowed = borrowedBy(module);
    const used: string[] = [];
    for (const token of tokensIn(module)) {
      const { text } = token;
      // A string may reach a name, as in getattr.
      if (token.role === "fixed" && /^["']\w+["']$/.test(text)) pinned.add(text.slice(1, -1));
      if (token.role === "attribute") {
        used.push(text);
        if (token.stored) defined.add(text);
        if (/^[A-Z][A-Z\d_]*$/.test(text)) pinned.add(text);
      }
      if (!isNamed(token)) continue;
      const owner = ownerOf(token);
      if (owner === undefined) pinned.add(text);
      else if (!owner.hasLocals && !(owner === module.scope && borrowed.has(text))) {
        used.push(text);
        for (const name of owner.bound) if (owner.kind === "class" || name === text) defined.add(name);
      }
    }
    tally(used, counts, weightOf(module.name));
  }
  const isOurs = (name: string) => defined.has(name) && !pinned.has(name) && !/^__\w+__$/.test(name);
  const staying = [...counts.keys()].filter((name) => !isOurs(name));
  const ours = [...counts].filter(([name]) => isOurs(name));
  return allot(ours, new Set([...pinned, ...staying]));
}

/** Parameters keep their names if any call names them. */
export function keywordArguments(modules: StrippedModule[]): string[] {
  return modules.flatMap(tokensIn).flatMap(({ role, text }) => (role === "keywordArgument" ? [text] : []));
}

/** Gives each token of a module as it is shipped. */
export function speller(
  module: StrippedModule,
  shared: Names,
  keywords: ReadonlySet<string>,
): (token: Token) => string {
  const named = tokensIn(module).filter(isNamed);
  const borrowed = borrowedBy(module);
  const sharedName = (name: string) => shared.get(name) ?? name;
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
