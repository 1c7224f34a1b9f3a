import { ARITHMETIC, type ArithmeticOp } from "../bytecode/index.js";
import { isConstant, type Value } from "./values.js";

function is(value: Value | undefined, constant: number): boolean {
  return value?.kind === "constant" && Object.is(value.value, constant);
}

/**
 * What an operation comes to without an instruction, if anything. Only identities that hold for every float32
 * are used: x + 0 is not x when x is −0, and x · 0 is not 0 when x is NaN.
 */
export function fold(op: ArithmeticOp, operands: Value[]): Value | number | undefined {
  if (operands.every(isConstant)) {
    const [a = 0, b = 0, c = 0] = operands.map(({ value }) => value);
    return (ARITHMETIC[op] as (a: number, b: number, c: number) => number)(a, b, c);
  }
  const [a, b, c] = operands as [Value, Value?, Value?];
  switch (op) {
    case "COPY":
      return a;
    case "ADD":
      return is(b, -0) ? a : is(a, -0) ? b : undefined;
    case "SUB":
      return is(b, 0) ? a : undefined;
    case "MUL":
      return is(b, 1) ? a : is(a, 1) ? b : undefined;
    case "DIV":
      return is(b, 1) ? a : is(b, 0) ? 0 : undefined;
    case "MIN":
    case "MAX":
      return a === b ? a : undefined;
    case "FINITE":
      if (isConstant(a)) return Number.isFinite(a.value) ? a : b;
      return a === b ? a : undefined;
    case "SELECT":
      if (isConstant(a)) return a.value !== 0 ? b : c;
      return b === c ? b : undefined;
    default:
      return undefined;
  }
}
