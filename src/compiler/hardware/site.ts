import { HOLD } from "../../bytecode/index.js";
import type { KabukiError, SourceLocation } from "../../common/errors.js";
import { quote, suggest } from "../../common/text.js";
import { mistake, Options, type Range } from "../../graph/checks.js";
import type { ArgJson, JsonOptions } from "../../graph/json.js";
import { findPin, type Model, type Pin } from "../../models/index.js";
import type { Builder } from "../builder.js";
import type { HardwareContext } from "../plug.js";
import type { Value } from "../values.js";
import type { Claim, Claims, Request } from "./claims.js";
import type { Devices } from "./devices.js";

/** A node or an output as the graph's JSON has it. */
export interface Written {
  id: string;
  name: string;
  args: ArgJson[];
  options: JsonOptions;
  src: SourceLocation | undefined;
}

/** A node's value, and the column that sets it in an inputs file if a device fills it. */
export interface Reading {
  value: Value;
  column?: string;
}

/**
 * A kind of hardware. `plan` checks one use of it and makes its claims. What it returns is called once all
 * claims have been granted, and makes the devices.
 */
export interface Kind<Result> {
  options: readonly string[];
  /** The least and most arguments. By default none for a node, and one for an output. */
  arity?: readonly [number, number];
  plan(site: Site): (args: Value[]) => Result;
}

export type NodeKinds = Record<string, Kind<Reading>>;
/** An output gives what it drives, for people. */
export type OutputKinds = Record<string, Kind<string>>;
export type Failsafe = number | "hold" | "off";

/** One use of hardware in a graph, with what is needed to check and lower it. */
export class Site {
  readonly options: Options;
  readonly model: Model;
  readonly code: Builder;

  constructor(
    readonly written: Written,
    known: readonly string[],
    readonly context: HardwareContext,
    readonly claims: Claims,
    readonly devices: Devices,
  ) {
    this.options = new Options(written.name, written.options, known, written.src);
    this.model = context.model;
    this.code = context.code;
  }

  /** The same use, seen through the object under one of its options. */
  within(key: string, name: string, known: readonly string[]): Site {
    return this.about(this.options.raw(key), name, known);
  }

  about(options: unknown, name: string, known: readonly string[]): Site {
    const written = { ...this.written, name, options: options as JsonOptions };
    return new Site(written, known, this.context, this.claims, this.devices);
  }

  mistake(code: string, message: string): KabukiError {
    return mistake(code, message, this.written.src);
  }

  warn(message: string): void {
    const { src } = this.written;
    this.context.warnings.push(src ? `${src.file}:${src.line}: ${message}` : message);
  }

  claim(request: Request): Claim {
    return this.claims.add(this.written, request);
  }

  integer(key: string, min: number, max: number, fallback?: number): number {
    return this.number(key, { min, max, integer: true }, fallback);
  }

  number(key: string, range: Range, fallback?: number): number {
    const value = this.options.number(key, range) ?? fallback;
    if (value === undefined) throw this.options.wrong(key, "a number");
    return value;
  }

  /** Which of several values a node is, and its place among them. */
  part<const Part extends string>(parts: readonly Part[]): [Part, number] {
    const part = this.options.choice("part", parts);
    if (part === undefined) throw this.options.wrong("part", `one of ${parts.join(", ")}`);
    return [part, parts.indexOf(part)];
  }

  pin(key = "pin"): Pin {
    const name = this.options.raw(key);
    if (typeof name !== "string") throw this.options.wrong(key, 'a pin\'s name such as "X1"');
    const aliases = Object.entries(this.context.graph.pins ?? {});
    const alias =
      aliases.find(([own]) => own === name) ??
      aliases.find(([own]) => own.toUpperCase() === name.trim().toUpperCase());
    const wanted = alias?.[1] ?? name;
    const pin = findPin(this.model, wanted);
    if (pin) return pin;
    const known = [...this.model.pins.map((own) => own.name), ...(alias ? [] : aliases.map(([own]) => own))];
    const through = alias ? `, for which ${quote(alias[0])} stands` : "";
    throw this.mistake(
      "wiring.unknown_pin",
      `A ${this.model.name} has no pin ${quote(wanted)}${through}. ${suggest(wanted, known)} \`kabuki pins\` lists them all.`,
    );
  }

  /** As pyb.Pin numbers them. */
  pull(): number {
    const pulls = ["none", "up", "down"] as const;
    return pulls.indexOf(this.options.choice("pull", pulls) ?? "none");
  }

  /** A value is held within the output's range, as any other is. */
  failsafe(usual: Failsafe, min: number, max: number, given = this.options.raw("failsafe")): Failsafe {
    if (given === undefined) return usual;
    if (given === "hold" || given === "off") return given;
    if (typeof given !== "number" && typeof given !== "boolean") {
      throw this.options.wrong("failsafe", 'a value, "hold" or "off"');
    }
    const value = Math.min(Math.max(Number(given), min), max);
    if (value !== Number(given)) {
      this.warn(`${this.written.name}'s failsafe ${given} is outside its range, so ${value} is used.`);
    }
    return value;
  }
}

/** A port's failsafe level. */
export function levelOf(failsafe: Failsafe, level: (value: number) => number, off = level(0)): number {
  if (failsafe === "hold") return HOLD;
  return failsafe === "off" ? off : level(failsafe);
}
