export { ARITHMETIC, type ArithmeticOp, isArithmetic } from "./arithmetic.js";
export { decodeProgram, isImage } from "./decode.js";
export { disassemble } from "./disassemble.js";
export { encodeProgram } from "./encode.js";
export * from "./opcodes.js";
export * from "./program.js";
export { ReferenceEngine } from "./reference.js";
