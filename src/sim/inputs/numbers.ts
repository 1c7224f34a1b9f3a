const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const COMMA_THOUSANDS = /^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+\.\d+|(?:,\d{3}){2,})$/;
const POINT_THOUSANDS = /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+,\d+$/;
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?:[.,]\d+)?$/;
/** One and a half, or fifteen hundred. */
const EITHER = /^[+-]?[1-9]\d{0,2},\d{3}$/;

const WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["nan", Number.NaN],
  ...["inf", "infinity", "∞"].flatMap((word): [string, number][] => [
    [word, Number.POSITIVE_INFINITY],
    [`+${word}`, Number.POSITIVE_INFINITY],
    [`-${word}`, Number.NEGATIVE_INFINITY],
  ]),
]);

/** Digits never mean infinity, however many there are. */
function finite(digits: string): number {
  return Math.max(-Number.MAX_VALUE, Math.min(Number(digits), Number.MAX_VALUE));
}

/** The number in a cell as spreadsheets of any country write it, or undefined where there is none or it is in doubt. */
export function numberIn(cell: string, commaSeparated = false): number | undefined {
  if (PLAIN.test(cell)) return finite(cell);
  let text = cell
    .replace(/\p{Cf}/gu, "")
    .trim()
    .toLowerCase()
    .replace(/[\u2212\u2013]/g, "-");
  if (WORDS.has(text)) return WORDS.get(text);
  if (commaSeparated && EITHER.test(text)) return undefined;
  if (COMMA_THOUSANDS.test(text)) text = text.replaceAll(",", "");
  else if (POINT_THOUSANDS.test(text)) text = text.replaceAll(".", "");
  else if (SPACED_THOUSANDS.test(text)) text = text.replace(/[\s'’]/g, "");
  text = text.replace(",", ".");
  return PLAIN.test(text) ? finite(text) : undefined;
}
