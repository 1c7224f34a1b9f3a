import { distance } from "fastest-levenshtein";

const LONGEST_QUOTE = 60;

/** A user's value as it should stand in a message: short, on one line, with control characters escaped. */
export function quote(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (Array.isArray(value)) return "a list";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

const letters = (word: string): string => [...word].sort().join("");

/** A sentence to follow "there is no such name": the nearest known name, or else some of them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  if (names.length === 0) return "There are none.";
  const wanted = name.slice(0, LONGEST_QUOTE).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.ceil(wanted.length / 3));
  for (const candidate of names) {
    const lower = candidate.toLowerCase();
    // Two letters the wrong way round are one slip, though two edits.
    const edits = distance(wanted, lower) / (letters(wanted) === letters(lower) ? 2 : 1);
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  if (nearest !== undefined) return `Did you mean ${quote(nearest)}?`;
  return `Choose from ${names.slice(0, 12).join(", ")}${names.length > 12 ? ", …" : "."}`;
}
