// Shared by every copy of this library, so that nodes from a package with its own copy still fit.
export const SPEC = Symbol.for("kabuki-bridge.node");
export const OUTPUT = Symbol.for("kabuki-bridge.output");
export const TARGET = Symbol.for("kabuki-bridge.target");
