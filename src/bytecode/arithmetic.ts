import type { OpName } from "./opcodes.js";

const single = Math.fround;

/** Not Math.min, which would order the two zeros. A NaN on either side comes through. */
function lesser(a: number, b: number): number {
  return a < b || Number.isNaN(a) ? a : b;
}

function greater(a: number, b: number): number {
  return a > b || Number.isNaN(a) ? a : b;
}

function clamp(value: number, a: number, b: number): number {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.NaN;
  const [low, high] = a > b ? [b, a] : [a, b];
  if (value < low) return low;
  return value > high ? high : value;
}

/**
 * The opcodes whose result follows from their operands alone. Each step rounds to float32, as the FPU's does,
 * so the compiler's folding and all three engines agree bit for bit.
 */
export const ARITHMETIC = {
  COPY: (a) => a,
  NEG: (a) => -a,
  ABS: (a) => Math.abs(a),
  SQRT: (a) => single(Math.sqrt(a)),
  // Adding 0 turns −0 into 0, as a round trip through an integer does.
  FLOOR: (a) => Math.floor(a) + 0,
  ADD: (a, b) => single(a + b),
  SUB: (a, b) => single(a - b),
  MUL: (a, b) => single(a * b),
  DIV: (a, b) => (b === 0 ? 0 : single(a / b)),
  MIN: lesser,
  MAX: greater,
  LT: (a, b) => Number(a < b),
  LE: (a, b) => Number(a <= b),
  EQ: (a, b) => Number(a === b),
  FINITE: (value, fallback) => (Number.isFinite(value) ? value : fallback),
  SELECT: (control, a, b) => (control !== 0 ? a : b),
  CLAMP: clamp,
  MULADD: (a, b, c) => single(single(a * b) + c),
  LERP: (from, to, part) => single(from + single(single(to - from) * part)),
  INSIDE: (value, low, high) => Number(low <= value && value <= high),
} satisfies Partial<Record<OpName, (a: number, b: number, c: number) => number>>;

export type ArithmeticOp = keyof typeof ARITHMETIC;

export function isArithmetic(op: OpName): op is ArithmeticOp {
  return op in ARITHMETIC;
}
