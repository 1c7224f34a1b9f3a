import { mistake } from "./checks.js";

type Method = (this: unknown, ...args: unknown[]) => unknown;

const guarded = new WeakSet<object>([Object.prototype]);

function strict(name: string, method: Method): Method {
  const most = method.length;
  const wanted = most === 0 ? "no arguments" : most === 1 ? "one argument" : `at most ${most} arguments`;
  return function (...args) {
    if (args.length <= most) return method.apply(this, args);
    throw mistake(
      "graph.extra_argument",
      `${name} takes ${wanted}, but was given ${args.length}. Leave out the rest, or chain calls as in a.add(b).add(c).`,
      "caller",
    );
  };
}

/**
 * Makes a class's methods, and those that it inherits, refuse more arguments than they name. A graph file runs
 * without a type check, and `a.add(b, c)` would else drop `c` unseen.
 */
export function refuseExtraArguments({ prototype }: { prototype: object }): void {
  for (let owner = prototype; !guarded.has(owner); owner = Object.getPrototypeOf(owner)) {
    guarded.add(owner);
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (typeof value !== "function" || name === "constructor") continue;
      Object.defineProperty(owner, name, { value: strict(name, value) });
    }
  }
}
