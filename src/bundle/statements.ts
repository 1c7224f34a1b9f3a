import { firmwareError, parsePython, type Syntax } from "./syntax.js";
import { fixed, parameters, Scope, type Token, tokensOf } from "./tokens.js";

export const CONSTANTS_MODULE = "kabuki_constants";

/** A simple statement, or the head of a block. */
export interface Statement {
  tokens: Token[];
  depth: number;
  line: number;
  scope: Scope;
}

/** A module with all that does not run left out, and the constants written in. */
export interface StrippedModule {
  name: string;
  statements: Statement[];
  scope: Scope;
  imports: string[];
  /** Names made with const(). MicroPython's parser replaces them everywhere, so no local may share one. */
  folded: Set<string>;
  /** Names that are annotated and given no value. */
  declared: Set<string>;
}

const isDocstring = ({ type, children }: Syntax): boolean =>
  type === "ExpressionStatement" && children.length === 1 && /String$/.test(children[0]?.type ?? "");

/** Brackets round a whole expression were there to break a long line. */
function unbracketed(node: Syntax): Syntax {
  const inner = node.type === "ParenthesizedExpression" ? node.children[1] : undefined;
  return inner && inner.type !== "YieldExpression" ? inner : node;
}

/** Nor does a tuple need its own, on either side of an assignment. */
function bare(node: Syntax): Syntax {
  const isTuple = node.type === "TupleExpression" && node.children.length > 2 && !node.text.includes("*");
  if (!isTuple) return unbracketed(node);
  const items = node.children.slice(1, -1);
  return { ...node, children: items.length > 2 && items.at(-1)?.type === "," ? items.slice(0, -1) : items };
}

class Stripper {
  readonly statements: Statement[] = [];
  readonly imports = new Set<string>();
  readonly folded = new Set<string>();
  readonly declared = new Set<string>();
  readonly inlined = new Map<string, string>();

  constructor(
    readonly file: string,
    readonly constants: ReadonlyMap<string, string>,
  ) {}

  block(nodes: Syntax[], scope: Scope, depth: number, decorators = ""): void {
    for (const node of nodes) {
      const { type, children, line } = node;
      if (type === ":" || type === ";" || isDocstring(node)) continue;
      if (type === "StatementGroup") this.block(children, scope, depth);
      else if (type === "DecoratedStatement") {
        const above = children.slice(0, -1).map((decorator) => decorator.text);
        this.block(children, scope, depth, above.join());
      } else if (type === "IfStatement" && children[1]?.text === "TYPE_CHECKING") {
        if (children[3]?.type === "elif")
          throw firmwareError(this.file, line, "use else after TYPE_CHECKING.");
        this.block(children[4]?.children ?? [], scope, depth);
      } else if (children.some((child) => child.type === "Body"))
        this.compound(node, scope, depth, decorators);
      else
        for (const tokens of this.simple(node, scope)) this.statements.push({ tokens, depth, line, scope });
    }
  }

  compound({ type, children }: Syntax, scope: Scope, depth: number, decorators: string): void {
    const title = children.find((child) => child.type === "VariableName")?.text ?? "";
    const kind = decorators.includes("micropython.asm_thumb") ? "assembler" : "function";
    const annotated = /micropython\.(viper|asm_thumb)/.test(decorators);
    const defines = type === "FunctionDefinition" || type === "ClassDefinition";
    const inner = defines ? new Scope(type === "ClassDefinition" ? "class" : kind, title, scope) : scope;
    let tokens: Token[] = [];
    let line = 0;
    let stored = false;
    for (const child of children) {
      if (tokens.length === 0) line = child.line;
      if (child.type === "Body") {
        const count = this.statements.push({ tokens: [...tokens, fixed(":")], depth, line, scope });
        this.block(child.children, inner, depth + 1);
        if (this.statements.length === count) {
          this.statements.push({ tokens: [fixed("pass")], depth: depth + 1, line, scope: inner });
        }
        tokens = [];
      } else if (child.type === "ParamList")
        tokens.push(...parameters(child, inner, annotated && kind !== "assembler"));
      else if (child.type !== "TypeDef" || annotated)
        tokens.push(...tokensOf(unbracketed(child), scope, stored));
      const listGoesOn: boolean = stored && type === "ForStatement" && child.type !== "in";
      stored = listGoesOn || ["for", "as", "def", "class"].includes(child.type);
    }
  }

  simple(node: Syntax, scope: Scope): Token[][] {
    const { type, children } = node;
    if (type === "ImportStatement") return this.import(node, scope);
    if (type === "Decorator") {
      const dotted = (child: Syntax, index: number): Token[] =>
        children[index - 1]?.type === "."
          ? [{ role: "attribute", text: child.text, stored: false }]
          : tokensOf(child, scope);
      return [children.flatMap(dotted)];
    }
    if (type === "ScopeStatement") {
      for (const { text } of children.slice(1)) scope.outward.set(text, children[0]?.text ?? "");
    }
    if (type !== "AssignStatement" && type !== "UpdateStatement") {
      return [
        children.length
          ? children.flatMap((child) => tokensOf(unbracketed(child), scope))
          : [fixed(node.text.trim())],
      ];
    }
    const target = children[0]?.text ?? "";
    if (target === "TYPE_CHECKING") return [];
    if (/^(micropython\.)?const\(/.test(children.at(-1)?.text ?? "")) this.folded.add(target);
    const parts = children.filter((child) => child.type !== "TypeDef");
    const sign = parts.findLastIndex((child) => child.type === "AssignOp" || child.type === "UpdateOp");
    const tokens = parts.flatMap((child, index) => tokensOf(bare(child), scope, sign < 0 || index < sign));
    if (sign < 0 && scope.kind === "class") this.declared.add(target);
    return sign < 0 ? [] : [tokens];
  }

  import({ text, line }: Syntax, scope: Scope): Token[][] {
    const [, from, list = ""] = /^(?:from\s+(\S+)\s+)?import\b(.*)$/s.exec(text.replace(/#.*/g, "")) ?? [];
    const items = [...list.matchAll(/([\w.*]+)(?:\s+as\s+(\w+))?/g)];
    const tokens = items.flatMap(([, exported = "", name = exported]): Token[] => {
      const module = from ?? exported;
      if (/[.*]/.test(exported) || exported === CONSTANTS_MODULE) {
        throw firmwareError(this.file, line, `import each name by itself, and not ${exported}.`);
      }
      if (module === CONSTANTS_MODULE) {
        const value = this.constants.get(exported);
        if (value === undefined) throw firmwareError(this.file, line, `there is no constant ${exported}.`);
        this.inlined.set(name, value);
        scope.module.bind(name);
        return [];
      }
      const ours = module.startsWith("kabuki_");
      if (ours) this.imports.add(module);
      scope.bind(name);
      return [fixed(","), { role: "import", text: name, scope, exported, ours: ours && from !== undefined }];
    });
    if (tokens.length === 0) return [];
    return [[...(from ? ["from", from, "import"] : ["import"]).map(fixed), ...tokens.slice(1)]];
  }
}

export function strip(name: string, source: string, constants: ReadonlyMap<string, string>): StrippedModule {
  const file = `${name}.py`;
  const stripper = new Stripper(file, constants);
  const scope = new Scope("module", "<module>");
  stripper.block(parsePython(file, source).children, scope, 0);
  const { statements, imports, folded, declared, inlined } = stripper;
  for (const statement of statements) {
    statement.tokens = statement.tokens.map((token) => {
      const value =
        token.role === "variable" && token.scope.owner(token.text) === scope && inlined.get(token.text);
      return value ? fixed(value) : token;
    });
  }
  for (const constant of inlined.keys()) scope.bound.delete(constant);
  return { name, statements, scope, imports: [...imports], folded, declared };
}
