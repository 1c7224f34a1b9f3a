/**
 * What an operand refers to. `pair` and `quad` name the first of 2 and 4 slots in a row. `table` names the
 * first of as many as the next operand says, which is a `count` (at least 1) or a `count2` (at least 2).
 */
export const OPERAND_KINDS = ["slot", "pair", "quad", "table", "count", "count2", "port"] as const;
export type OperandKind = (typeof OPERAND_KINDS)[number];

interface Opcode {
  /** Part of the stored format: a number is never changed or used again. 0 ends the code in memory. */
  code: number;
  operands: readonly OperandKind[];
}

/** The one opcode table. docs/formats.md says what each computes, and reference.ts is the yardstick. */
export const OPCODES = {
  COPY: { code: 1, operands: ["slot"] },
  NEG: { code: 2, operands: ["slot"] },
  ABS: { code: 3, operands: ["slot"] },
  SQRT: { code: 4, operands: ["slot"] },
  FLOOR: { code: 5, operands: ["slot"] },
  ADD: { code: 6, operands: ["slot", "slot"] },
  SUB: { code: 7, operands: ["slot", "slot"] },
  MUL: { code: 8, operands: ["slot", "slot"] },
  DIV: { code: 9, operands: ["slot", "slot"] },
  MIN: { code: 10, operands: ["slot", "slot"] },
  MAX: { code: 11, operands: ["slot", "slot"] },
  LT: { code: 12, operands: ["slot", "slot"] },
  LE: { code: 13, operands: ["slot", "slot"] },
  EQ: { code: 14, operands: ["slot", "slot"] },
  FINITE: { code: 15, operands: ["slot", "slot"] },
  CYCLE: { code: 16, operands: ["slot", "slot"] },
  SELECT: { code: 17, operands: ["slot", "slot", "slot"] },
  CLAMP: { code: 18, operands: ["slot", "slot", "slot"] },
  MULADD: { code: 19, operands: ["slot", "slot", "slot"] },
  LERP: { code: 20, operands: ["slot", "slot", "slot"] },
  INSIDE: { code: 21, operands: ["slot", "slot", "slot"] },
  SEEK: { code: 22, operands: ["slot", "table", "count"] },
  PICK: { code: 23, operands: ["slot", "table", "count"] },
  KEY: { code: 24, operands: ["pair", "table", "count2"] },
  LEVEL: { code: 25, operands: ["slot", "quad", "port"] },
  FLAG: { code: 26, operands: ["slot", "port"] },
} as const satisfies Record<string, Opcode>;

export type OpName = keyof typeof OPCODES;

export const OP_NAMES = Object.keys(OPCODES) as OpName[];

export function opNumbered(code: number): OpName | undefined {
  return OP_NAMES.find((name) => OPCODES[name].code === code);
}

export function operandsOf(op: OpName): readonly OperandKind[] {
  return OPCODES[op].operands;
}
