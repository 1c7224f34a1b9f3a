import { hash } from "node:crypto";
import { components } from "./components.js";
import { COMMUTATIVE, constantKey, type DevicePlan, type Run, type Value } from "./values.js";

type Item = Value | Run;

/** 48 bits: short enough to store on the board, and long enough not to meet by chance. */
function digest(text: string): string {
  return hash("sha256", text, "base64url").slice(0, 8);
}

function partsOf(item: Item): Item[] {
  if (item.kind === "state") return item.next ? [item.next] : [];
  if (item.kind === "run") return item.values;
  return item.kind === "result" ? item.operands : [];
}

function deviceText(device: DevicePlan | null): string {
  if (!device) return "";
  return `${device.driver}(${device.args};${Buffer.from(device.blob).toString("hex")})${deviceText(device.parent)}`;
}

function ownText(item: Item): string {
  switch (item.kind) {
    case "constant":
      return constantKey(item.value);
    case "param":
      return `param ${item.name}`;
    case "input":
      return `input ${item.index} ${deviceText(item.device)}`;
    case "state":
      return `state ${item.initial}`;
    case "result":
      return `${item.op} ${item.initial}`;
    case "run":
      return "run";
  }
}

/**
 * Names each of `memories` by a hash of everything that it depends on, and of nothing else, so that an edit
 * elsewhere in the graph leaves its name alone.
 */
export function stateKeys(memories: Value[]): Map<string, Value> {
  const hashes = new Map<Item, string>();
  const hashOf = (item: Item): string => {
    // Within a loop, a state that is read stands for itself.
    const parts = partsOf(item).map((part) => hashes.get(part) ?? ownText(part));
    if (item.kind === "result" && COMMUTATIVE.has(item.op)) parts.sort();
    return digest(`${ownText(item)}(${parts})`);
  };
  for (const members of components<Item>(memories, partsOf)) {
    // A value is made after its operands, so in order of id only states are read before they have a hash.
    const computed = members.filter(({ kind }) => kind !== "state").sort((a, b) => a.id - b.id);
    for (const item of computed) hashes.set(item, hashOf(item));
    const local = members.map((item) => hashes.get(item) ?? hashOf(item));
    const whole = members.length > 1 ? digest(local.toSorted().join()) : "";
    for (const [index, item] of members.entries()) {
      hashes.set(item, whole ? digest(`${local[index]} in ${whole}`) : (local[index] as string));
    }
  }

  const keys = new Map<string, Value>();
  const twins = new Map<string, number>();
  for (const memory of memories.toSorted((a, b) => a.id - b.id)) {
    const key = hashes.get(memory) as string;
    const earlier = twins.get(key) ?? 0;
    twins.set(key, earlier + 1);
    keys.set(earlier ? `${key}.${earlier}` : key, memory);
  }
  return keys;
}
