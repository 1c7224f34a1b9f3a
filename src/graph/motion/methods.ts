import { Operators } from "../operators.js";

/** The motion and control nodes that read as methods. */
export abstract class MotionMethods<Num, Bool> extends Operators<Num, Bool> {}
