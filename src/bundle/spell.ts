import {
  aliasSavings,
  aliasTest,
  allot,
  borrowedBy,
  isNamed,
  type Named,
  type Names,
  ownerOf,
  type SharedNames,
  SPELT_OUT,
  tally,
  tokensIn,
} from "./rename.js";
import type { StrippedModule } from "./statements.js";
import type { Scope, Token } from "./tokens.js";

/** Parameters keep their names if any call names them. */
export function keywordArguments(modules: StrippedModule[]): string[] {
  return modules.flatMap(tokensIn).flatMap(({ role, text }) => (role === "keywordArgument" ? [text] : []));
}

/** Gives each token of a module as it is shipped, and the statements that must come before them. */
export function speller(
  module: StrippedModule,
  shared: SharedNames,
  keywords: ReadonlySet<string>,
): { spell(token: Token): string; preamble: string } {
  const named = tokensIn(module).filter(isNamed);
  const borrowed = borrowedBy(module);
  const sharedName = (name: string) => shared.attributes.get(name) ?? shared.globals.get(name) ?? name;
  const isBorrowed = (token: Named) => ownerOf(token) === module.scope && borrowed.has(token.text);
  const isFreeLocal = (token: Named): boolean => {
    const owner = ownerOf(token);
    const called = keywords.has(token.text) && owner?.parameters.has(token.text);
    return owner?.hasLocals === true && !called && !SPELT_OUT.has(token.text);
  };

  const canAlias = aliasTest(module);
  // An alias could meet an attribute in a class's body, where both are variables.
  const inClassBodies = new Set(named.filter(({ scope }) => scope.kind === "class").map(({ text }) => text));
  const aliased = new Set(aliasSavings(module).flatMap(([name]) => (inClassBodies.has(name) ? [] : name)));
  const outerName = (token: Named): string => {
    if (canAlias(token) && aliased.has(token.text)) return shared.aliases.get(token.text) ?? token.text;
    return ownerOf(token)?.hasLocals === false && !isBorrowed(token) ? sharedName(token.text) : token.text;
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

  const builtins = [...aliased].filter((name) => !module.scope.bound.has(name));
  const preamble = builtins.map((name) => `${shared.aliases.get(name)}=${name}`).join(";");
  const spell = (token: Token): string => {
    if (!isNamed(token)) return token.role === "attribute" ? sharedName(token.text) : token.text;
    const local = isFreeLocal(token) ? locals.get(token.scope.outermostFunction)?.get(token.text) : undefined;
    const name = local ?? outerName(token);
    if (token.role === "variable") return name;
    const exported = token.ours ? sharedName(token.exported) : token.exported;
    return exported === name ? name : `${exported} as ${name}`;
  };
  return { spell, preamble };
}
