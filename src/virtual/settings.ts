import { KabukiError } from "../common/errors.js";
import { quote, suggest } from "../common/text.js";
import { findPin, type Model, type Pin } from "../models/index.js";
import { BREAK, type Change, type I2cBehaviour } from "./between-threads.js";

export interface DeviceSetting {
  bus: number;
  address: number;
  /** Null takes the device off the bus. */
  contents: [register: number, bytes: number[]][] | null;
  habits: Partial<Omit<I2cBehaviour, "registers">>;
}

export interface Settings {
  changes: Change[];
  devices: DeviceSetting[];
  rtcMs?: number;
  reading?: boolean;
}

type Fields = Record<string, unknown>;

const FASTEST_HZ = 100_000;
const LONGEST_LIST = 65536;
const PPM_MARK_US = 300;

const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function refuse(name: string, wanted: string): never {
  throw new KabukiError("virtual.bad_value", `${quote(name)} must be ${wanted}.`);
}

function numberIn(name: string, value: unknown, low: number, high: number): number {
  const fits = typeof value === "number" && value >= low && value <= high;
  return fits ? value : refuse(name, `a number from ${low} to ${high}`);
}

function wholeIn(name: string, value: unknown, low: number, high: number): number {
  const number = numberIn(name, value, low, high);
  return Number.isInteger(number) ? number : refuse(name, `a whole number from ${low} to ${high}`);
}

function flag(name: string, value: unknown): boolean {
  return value === 0 || value === 1 || typeof value === "boolean" ? Boolean(value) : refuse(name, "0 or 1");
}

function listOf(name: string, value: unknown, high: number): number[] {
  const list = typeof value === "string" ? Buffer.from(value) : typeof value === "number" ? [value] : value;
  if (!(Array.isArray(list) || list instanceof Uint8Array) || list.length > LONGEST_LIST) {
    refuse(name, `text, or a list of at most ${LONGEST_LIST} numbers`);
  }
  return Array.from(list, (entry) => wholeIn(name, entry, 0, high));
}

function allow(name: string, fields: Fields, allowed: string[]): void {
  const stray = Object.keys(fields).find((key) => !allowed.includes(key));
  if (stray !== undefined) refuse(name, `given only ${allowed.join(", ")} here, not ${quote(stray)}`);
}

function otherPin(name: string, value: unknown, pin: Pin, model: Model): string {
  const other = typeof value === "string" ? findPin(model, value) : undefined;
  return other && other.cpu !== pin.cpu ? other.cpu : refuse(name, `another of the ${model.name}'s pins`);
}

function readSignal(name: string, fields: Fields, pin: Pin, model: Model): Change {
  const counted = (key: string, low: number): number =>
    key in fields ? wholeIn(`${name}.${key}`, fields[key], low, 2 ** 31) : Number.POSITIVE_INFINITY;
  if ("wire" in fields) {
    allow(name, fields, ["wire"]);
    const other = fields.wire === null ? null : otherPin(`${name}.wire`, fields.wire, pin, model);
    return { kind: "wire", pin: pin.cpu, other };
  }
  if ("quadrature" in fields) {
    allow(name, fields, ["quadrature", "steps", "hz"]);
    const other = otherPin(`${name}.quadrature`, fields.quadrature, pin, model);
    const hz = numberIn(`${name}.hz`, fields.hz ?? 10_000, -FASTEST_HZ, FASTEST_HZ);
    const steps = hz && counted("steps", -(2 ** 31)) * Math.sign(hz);
    return { kind: "quadrature", pin: pin.cpu, other, steps, stepUs: 1e6 / Math.abs(hz) };
  }
  if ("ppm" in fields) {
    allow(name, fields, ["ppm", "frameUs", "count"]);
    const { ppm } = fields;
    if (!Array.isArray(ppm) || ppm.length < 1 || ppm.length > 32)
      refuse(`${name}.ppm`, "1 to 32 widths in µs");
    const slots = ppm.map((us) => numberIn(`${name}.ppm`, us, PPM_MARK_US + 10, 100_000));
    const used = slots.reduce((sum, us) => sum + us);
    const frameUs = numberIn(
      `${name}.frameUs`,
      fields.frameUs ?? Math.max(22_500, used + 6000),
      used + 400,
      1e7,
    );
    const widthsUs = [...slots, frameUs - used].flatMap((us) => [PPM_MARK_US, us - PPM_MARK_US]);
    return { kind: "pulses", pin: pin.cpu, widthsUs, repeats: counted("count", 0) };
  }
  allow(name, fields, ["hz", "pulseUs" in fields ? "pulseUs" : "duty", "count"]);
  const periodUs = 1e6 / numberIn(`${name}.hz`, fields.hz, 0.001, FASTEST_HZ);
  const highUs =
    "pulseUs" in fields
      ? numberIn(`${name}.pulseUs`, fields.pulseUs, 0, periodUs)
      : numberIn(`${name}.duty`, fields.duty ?? 0.5, 0, 1) * periodUs;
  if (highUs === 0 || highUs === periodUs) return { kind: "level", pin: pin.cpu, level: Math.sign(highUs) };
  return {
    kind: "pulses",
    pin: pin.cpu,
    widthsUs: [highUs, periodUs - highUs],
    repeats: counted("count", 0),
  };
}

function readPin(name: string, value: unknown, pin: Pin, model: Model): Change {
  if (isFields(value)) return readSignal(name, value, pin, model);
  if (value === null) return { kind: "level", pin: pin.cpu, level: null };
  const analog = pin.adc !== undefined && typeof value !== "boolean";
  return {
    kind: "level",
    pin: pin.cpu,
    level: analog ? numberIn(name, value, 0, 1) : Number(flag(name, value)),
  };
}

function readDevice(name: string, value: unknown): Pick<DeviceSetting, "contents" | "habits"> {
  const habits: DeviceSetting["habits"] = {};
  if (value === null) return { contents: null, habits };
  if (!isFields(value)) refuse(name, 'registers and their bytes, such as { "0x3B": [1, 2] }, or null');
  const { registerBits, refuses, ...registers } = value;
  if (refuses !== undefined) habits.refuses = flag(`${name}.refuses`, refuses);
  if (registerBits === 8 || registerBits === 16) habits.registerBits = registerBits;
  else if (registerBits !== undefined) refuse(`${name}.registerBits`, "8 or 16");
  const contents = Object.entries(registers).map(([key, bytes]): [number, number[]] => {
    const list = listOf(`${name}.${key}`, bytes, 255);
    return [wholeIn(`${name}'s register`, key.trim() ? Number(key) : key, 0, 256 - list.length), list];
  });
  return { contents, habits };
}

/** The names that are not pins or I2C devices, and how each is read. */
function readers(model: Model, settings: Settings): Map<string, (name: string, value: unknown) => void> {
  const { changes } = settings;
  const table: ReturnType<typeof readers> = new Map();
  table.set("switch", (name, value) => {
    // The switch only ever pulls one way: let go, the pin is left to its resistor.
    const level = flag(name, value) ? model.switch.pressedLevel : null;
    changes.push({ kind: "level", pin: model.switch.cpu, level });
  });
  const range = model.accelerometer?.filtered;
  for (const [axis, letter] of ["x", "y", "z"].entries()) {
    if (!range) break;
    table.set(`accel.${letter}`, (name, value) => {
      changes.push({ kind: "accel", axis, sum: Math.round(numberIn(name, value, ...range)) });
    });
  }
  for (const { id: bus } of model.uarts) {
    table.set(`uart${bus}.send`, (name, value) => {
      changes.push({ kind: "uart", bus, characters: listOf(name, value, 511) });
    });
    table.set(`uart${bus}.break`, (name, value) => {
      changes.push({ kind: "uart", bus, characters: flag(name, value) ? [BREAK] : [] });
    });
    table.set(`uart${bus}.cts`, (name, value) =>
      changes.push({ kind: "cts", bus, clear: flag(name, value) }),
    );
  }
  table.set("rtc", (name, value) => {
    const iso = typeof value === "string" && /^20\d\d-\d\d-\d\dT[\d:.]+Z?$/.test(value);
    const ms = iso ? Date.parse(value.replace(/Z?$/, "Z")) : Number.NaN;
    // The parser would roll 30 February over into March.
    const real = iso && !Number.isNaN(ms) && new Date(ms).toISOString().startsWith(value.slice(0, 10));
    settings.rtcMs = real ? ms : refuse(name, "a time of this century, such as 2030-01-31T12:00:00");
  });
  table.set("usb.reading", (name, value) => {
    settings.reading = flag(name, value);
  });
  return table;
}

/** Checks every value, and changes nothing. */
export function readSettings(values: unknown, model: Model): Settings {
  if (!isFields(values)) refuse("values", 'an object, such as { "switch": 1 }');
  const settings: Settings = { changes: [], devices: [] };
  const table = readers(model, settings);
  for (const [name, value] of Object.entries(values)) {
    const reader = table.get(name.toLowerCase());
    const pin = findPin(model, name);
    const [, bus, address] = /^i2c(\d)\.(0x[0-9a-f]+|\d+)$/i.exec(name)?.map(Number) ?? [];
    if (reader) reader(name, value);
    else if (pin) settings.changes.push(readPin(name, value, pin, model));
    else if (bus && model.i2c.some(({ id }) => id === bus)) {
      const checked = wholeIn(`${name}'s address`, address, 0, 127);
      settings.devices.push({ bus, address: checked, ...readDevice(name, value) });
    } else {
      const buses = model.i2c.map(({ id }) => `i2c${id}.ADDRESS`);
      const names = [...table.keys(), ...buses, ...model.pins.map((known) => known.name)];
      const message = `A virtual ${model.name} has nothing called ${quote(name)}. ${suggest(name, names)}`;
      throw new KabukiError("virtual.unknown_name", message);
    }
  }
  return settings;
}
