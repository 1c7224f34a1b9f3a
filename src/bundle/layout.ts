import type { Statement } from "./statements.js";
import type { Token } from "./tokens.js";

/** Where a shipped line came from: its first and last line of source, and the function round them. */
export type Origin = [first: number, last: number, inside: string];

function shortNumber(text: string): string {
  if (!/^(0x[\da-f]+|\d+)$/i.test(text)) return text;
  const value = BigInt(text);
  const [decimal, hex] = [value.toString(), `0x${value.toString(16)}`];
  return hex.length < decimal.length ? hex : decimal;
}

function join(words: string[]): string {
  const runsOn = (before: string, word: string) => /\w$/.test(before) && /^\w/.test(word);
  return words
    .map((word, index) => (runsOn(words[index - 1] ?? "", word) ? " " : "") + shortNumber(word))
    .join("");
}

/** To MicroPython a tab reaches further than a space, so each character is good for two levels. */
const indent = (depth: number): string => "\t".repeat(depth >> 1) + " ".repeat(depth & 1);

const opensBlock = ({ tokens }: Statement): boolean => tokens.at(-1)?.text === ":";
const standsAlone = (statement: Statement): boolean =>
  opensBlock(statement) || statement.tokens[0]?.text === "@" || statement.scope.kind === "assembler";

/** Simple statements share a line, and share it with the head of their block if it holds nothing else. */
function packed(statements: Statement[]): Statement[][] {
  const runs: Statement[][] = [];
  for (const statement of statements) {
    const run = runs.at(-1);
    const before = run?.[0];
    if (before?.depth === statement.depth && !standsAlone(before) && !standsAlone(statement))
      run?.push(statement);
    else runs.push([statement]);
  }
  const lines: Statement[][] = [];
  for (const [index, run] of runs.entries()) {
    const depth = run[0]?.depth ?? 0;
    const depthOf = (other: number) => runs[other]?.[0]?.depth ?? 0;
    const isWholeBlock = depthOf(index - 1) < depth && depthOf(index + 1) < depth && !run.some(standsAlone);
    if (isWholeBlock) lines.at(-1)?.push(...run);
    else lines.push([...run]);
  }
  return lines;
}

/** With `pack`, the source is about a tenth smaller, and a traceback names a few lines in place of one. */
export function layOut(
  statements: Statement[],
  spell: (token: Token) => string,
  pack: boolean,
): { source: string; origins: Origin[] } {
  let source = "";
  const origins: Origin[] = [];
  for (const line of pack ? packed(statements) : statements.map((statement) => [statement])) {
    let before: Statement | undefined;
    for (const statement of line) {
      const words = statement.tokens.map(spell);
      if (!before) source += indent(statement.depth) + join(words);
      else if (opensBlock(before)) source += join(words);
      else if (words[0] === "import" && before.tokens[0]?.text === "import")
        source += `,${join(words.slice(1))}`;
      else source += `;${join(words)}`;
      before = statement;
    }
    source += "\n";
    // The head of a function runs nothing, so a fault on its line is in the body.
    const running = line.filter(({ scope }) => scope === before?.scope);
    if (before) origins.push([running[0]?.line ?? before.line, before.line, before.scope.title]);
  }
  return { source, origins };
}
