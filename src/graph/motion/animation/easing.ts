import { quote, suggest } from "../../../common/text.js";
import { badValue, checkNumber, mistake } from "../../checks.js";
import * as op from "../../ops.js";
import type { Arg, Term } from "../../term.js";
import { finiteOrNaN } from "../parts/numbers.js";
import { bezier } from "./bezier.js";
import { FAMILIES, type Family } from "./families.js";

type EasingName = "linear" | "hold" | `ease${"In" | "Out" | "InOut"}${keyof typeof FAMILIES}`;
type Handles = readonly [x1: number, y1: number, x2: number, y2: number];

/** A name such as `"easeInOutSine"`, or the four numbers of CSS's `cubic-bezier`. */
export type Easing = EasingName | Handles;

type Curve = (t: Arg) => Arg;

function inOut(family: Family, t: Arg): Term {
  const half = op.mul(family(op.mul(op.min(t, op.sub(1, t)), 2), true), 0.5);
  return op.select(op.lt(t, 0.5), half, op.sub(1, half));
}

const CURVES = new Map<string, Curve>([
  ["linear", (t) => t],
  ["hold", op.floor],
  ...Object.entries<Family>(FAMILIES).flatMap(([name, family]): [string, Curve][] => [
    [`easeIn${name}`, (t) => family(t, false)],
    [`easeOut${name}`, (t) => op.sub(1, family(op.sub(1, t), false))],
    [`easeInOut${name}`, (t) => inOut(family, t)],
  ]),
]);

/** `what` starts the message: "The easing of keyframe 2". */
export function checkEasing(what: string, easing: unknown): Easing {
  if (typeof easing === "string") {
    if (CURVES.has(easing)) return easing as EasingName;
    const message = `${what} cannot be ${quote(easing)}. ${suggest(easing, CURVES.keys())}`;
    throw mistake("graph.bad_value", message, "caller");
  }
  if (!Array.isArray(easing) || easing.length !== 4) {
    throw badValue(what, 'a name such as "easeInOutSine", or [x1, y1, x2, y2]', easing, "caller");
  }
  for (const [index, name] of ["x1", "y1", "x2", "y2"].entries()) {
    checkNumber(`${what}: its ${name}`, easing[index], "caller", index % 2 ? {} : { min: 0, max: 1 });
  }
  return easing as unknown as Handles;
}

/** Bends `part` by the easing at the index. Each named curve is computed once, and all Bézier curves share a solver. */
export function easeAt(index: Arg, part: Arg, easings: readonly Easing[]): Arg {
  const t = op.clamp(part, 0, 1);
  const kinds = easings.map((easing) => (typeof easing === "string" ? easing : "bezier"));
  const handle = (place: 0 | 1 | 2 | 3): Term =>
    op.pick(
      index,
      easings.map((easing) => (typeof easing === "string" ? 0 : easing[place])),
    );

  let eased = part;
  for (const kind of new Set(kinds.filter((name) => name !== "linear"))) {
    const curve = CURVES.get(kind)?.(t) ?? bezier(t, [handle(0), handle(1), handle(2), handle(3)]);
    eased = op.select(
      op.pick(
        index,
        kinds.map((other) => other === kind),
      ),
      curve,
      eased,
    );
  }
  return eased;
}

export function ease(input: Arg, easing: unknown): Arg {
  return easeAt(0, op.clamp(finiteOrNaN(input), 0, 1), [checkEasing("ease's easing", easing)]);
}
