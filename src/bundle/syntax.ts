import { createRequire } from "node:module";
import type { SyntaxNode } from "@lezer/common";
import { KabukiError } from "../common/errors.js";

/** Python's syntax tree without comments, in which every other character belongs to a leaf. */
export interface Syntax {
  type: string;
  text: string;
  line: number;
  children: Syntax[];
}

const BEYOND_MICROPYTHON = new Set(["FormatString", "NamedExpression", "MatchStatement"]);

export function firmwareError(file: string, line: number, problem: string): KabukiError {
  return new KabukiError("bundle.bad_firmware", `${file}:${line}: ${problem}`);
}

export function parsePython(file: string, source: string): Syntax {
  // Required only now, since a built package finds the bundle ready made.
  const { parser }: typeof import("@lezer/python") = createRequire(import.meta.url)("@lezer/python");
  // The grammar lacks a bare `yield`. Another keyword of five letters stands in while parsing.
  const tree = parser.parse(source.replace(/^( *)yield(?= *(#.*)?$)/gm, "$1break"));
  let line = 1;
  let counted = 0;

  const lineAt = (offset: number): number => {
    for (; counted < offset; counted++) if (source[counted] === "\n") line++;
    return line;
  };
  const convert = (node: SyntaxNode): Syntax => {
    const text = source.slice(node.from, node.to);
    const syntax: Syntax = { type: node.name, text, line: lineAt(node.from), children: [] };
    if (node.type.isError || BEYOND_MICROPYTHON.has(node.name)) {
      throw firmwareError(file, syntax.line, "this is not Python that MicroPython 1.15 accepts.");
    }
    if (node.name === "String" || !node.firstChild) return syntax;
    let at = node.from;
    const addUnnamed = (end: number): void => {
      const between = source.slice(at, end).replace(/[\s\\]/g, "");
      if (between) syntax.children.push({ type: between, text: between, line, children: [] });
    };
    for (let child: SyntaxNode | null = node.firstChild; child; child = child.nextSibling) {
      addUnnamed(child.from);
      if (child.name !== "Comment") syntax.children.push(convert(child));
      at = child.to;
    }
    addUnnamed(node.to);
    return syntax;
  };
  return convert(tree.topNode);
}
