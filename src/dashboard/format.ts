import type { Result } from "../client/index.js";

export type Description = Result<"graph.describe">;
export type GraphNode = Description["nodes"][number];
export type Param = Description["params"][number];
export type Value = number | boolean;
export type Values = Record<string, Value>;

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/** Short, and of a steady width while the value moves. */
export function formatValue(value: Value | undefined): string {
  if (value === undefined) return "–";
  if (typeof value === "boolean") return value ? "on" : "off";
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "∞");
  const size = Math.abs(value);
  if (size >= 1e7 || (size > 0 && size < 1e-3)) return value.toExponential(1).replace("+", "");
  // A float32 that should be whole is often a hair off.
  if (Number.isInteger(Number(value.toPrecision(5)))) return String(Math.round(value));
  return value.toFixed(size < 1 ? 3 : size < 100 ? 2 : size < 1000 ? 1 : 0);
}

export function givenName({ names, label, input }: GraphNode): string | undefined {
  return names[0] ?? label ?? input;
}

export const nameOf = (node: GraphNode): string => givenName(node) ?? `${node.op} ${node.id}`;

export const fileName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;
