import { quote } from "../../common/text.js";
import { checkNumber, isRecord, Options } from "../../graph/checks.js";
import { findPin, type I2cBus, type Pin } from "../../models/index.js";
import type { DevicePlan, Value } from "../values.js";
import type { Claim, Claims } from "./claims.js";
import { pinNumber } from "./devices.js";
import { levelOf, type NodeKinds, type OutputKinds, type Site } from "./site.js";

const CHIP_OPTIONS = ["bus", "freq", "address", "init", "registerBits"];
/** A transfer blocks the tick, by about 25 µs a byte at 400 kHz. */
const MOST_BYTES = 32;
const MOST_INIT_STEPS = 64;
const STRUCT_CODES: Record<string, string> = { b: "i8", B: "u8", h: "i16", H: "u16", i: "i32", I: "u32" };

interface BusUse {
  freq: number;
  /** The settings of each chip, by address. */
  chips: Map<number, string>;
  /** Who writes each register, as `address:register`. */
  writers: Map<string, Site>;
}

/** The buses that each graph's chips are on. */
const busUses = new WeakMap<Claims, Map<number, BusUse>>();

function pinsOf(site: Site, id: number): Pin[] {
  const { scl, sda } = site.model.i2c.find((bus) => bus.id === id) as I2cBus;
  return [scl, sda].map((name) => findPin(site.model, name) as Pin);
}

export function claimBus(site: Site, id: number, label: string, wayOut?: string): Claim {
  return site.claim({ pins: pinsOf(site, id), direction: "both", label, share: `i2c ${id}`, wayOut });
}

/** The bus's device, if the graph has chips on it. Ask only while lowering. */
export function busInUse(site: Site, id: number): DevicePlan | undefined {
  const use = busUses.get(site.claims)?.get(id);
  return (
    use && site.devices.shared({ driver: "i2c", args: [id, use.freq, ...pinsOf(site, id).map(pinNumber)] })
  );
}

function busOf(site: Site): I2cBus {
  const given = site.options.raw("bus");
  const { i2c, name } = site.model;
  const wanted =
    typeof given === "string" || typeof given === "number" ? String(given).trim().toUpperCase() : "";
  const bus = i2c.find((own) => String(own.id) === wanted || own.name === wanted);
  if (bus) return bus;
  const known = i2c.map((own) => `${own.id} or "${own.name}" (${own.scl}, ${own.sda})`).join(", or ");
  throw site.mistake("wiring.no_such_hardware", `A ${name} has no I2C bus ${quote(given)}. Choose ${known}.`);
}

/** The firmware's form of the steps that set a chip up. */
function initBlob(site: Site, lastRegister: number): Uint8Array {
  const steps = site.options.raw("init") ?? [];
  const wrong = () =>
    site.options.wrong("init", `a list of up to ${MOST_INIT_STEPS} of [register, …bytes] or { waitMs }`);
  if (!Array.isArray(steps) || steps.length > MOST_INIT_STEPS) throw wrong();
  const whole = (what: string, value: unknown, max: number): number =>
    checkNumber(`${what} in an I2C device's init`, value, site.written.src, { min: 0, max, integer: true });
  const bytes = steps.flatMap((step: unknown) => {
    if (isRecord(step)) {
      const wait = whole(
        "waitMs",
        new Options("init", step, ["waitMs"], site.written.src).raw("waitMs"),
        60_000,
      );
      return [0, wait >> 8, wait & 255];
    }
    const [first, ...data]: unknown[] = Array.isArray(step) ? step.flat() : [];
    if (data.length < 1 || data.length > MOST_BYTES) throw wrong();
    const register = whole("A register", first, lastRegister);
    return [data.length, register >> 8, register & 255, ...data.map((byte) => whole("A byte", byte, 255))];
  });
  return Uint8Array.from(bytes);
}

interface PlannedChip {
  name: string;
  address: number;
  lastRegister: number;
  use: BusUse;
  open(): DevicePlan;
}

function planChip(outer: Site): PlannedChip {
  const site = outer.within("device", "i2c", CHIP_OPTIONS);
  const bus = busOf(site);
  const freq = site.options.choice("freq", [100_000, 400_000]) ?? 400_000;
  const address = site.integer("address", 0x08, 0x77);
  const registerBits = site.options.choice("registerBits", [8, 16]) ?? 8;
  const lastRegister = 2 ** registerBits - 1;
  const blob = initBlob(site, lastRegister);
  const other = site.model.i2c.find((own) => own !== bus);
  claimBus(
    site,
    bus.id,
    `i2c(${bus.id})`,
    other && `I2C bus ${other.id} is on ${other.scl} and ${other.sda}.`,
  );

  const buses = busUses.get(site.claims) ?? new Map<number, BusUse>();
  const use = buses.get(bus.id) ?? { freq, chips: new Map(), writers: new Map() };
  busUses.set(site.claims, buses.set(bus.id, use));
  // A bus goes at the pace of its slowest chip.
  use.freq = Math.min(use.freq, freq);
  const hex = `0x${address.toString(16)}`;
  const settings = `${registerBits} ${blob}`;
  if ((use.chips.get(address) ?? settings) !== settings) {
    const message = `The device at ${hex} on I2C bus ${bus.id} is set up twice, in different ways. Make it once and share it, or give one chip another address.`;
    throw site.mistake("wiring.address_conflict", message);
  }
  use.chips.set(address, settings);
  const args = [address, registerBits];
  const open = () => site.devices.shared({ driver: "chip", parent: busInUse(site, bus.id), args, blob }, 1);
  return { name: `i2c${bus.id}.${hex}`, address, lastRegister, use, open };
}

interface Format {
  name: string;
  bytes: number;
  big: boolean;
  signed: boolean;
}

function formatOf(site: Site, widest: number): Format {
  const given = site.options.string("format") ?? "";
  const [, order, code = ""] = /^([<>!]?)([bBhHiI])$/.exec(given) ?? [];
  const name = code
    ? STRUCT_CODES[code] + (/b/i.test(code) ? "" : order ? (order === "<" ? "le" : "be") : "")
    : given;
  const [, sign, bits = "8", end] = /^([iu])(?:8|(16|24|32)([bl]e))$/.exec(name) ?? [];
  if (!sign || Number(bits) > widest) {
    throw site.options.wrong("format", `"u8", "i8", or one like "i16be" or "u24le" of up to ${widest} bits`);
  }
  return { name, bytes: Number(bits) / 8, big: end === "be", signed: sign === "i" };
}

function claimRegisters(site: Site, chip: PlannedChip, first: number, count: number): void {
  for (let register = first; register < first + count; register++) {
    const key = `${chip.address}:${register}`;
    const other = chip.use.writers.get(key)?.written;
    if (other) {
      const place = other.src ? `at ${other.src.file}:${other.src.line}` : other.id;
      const message = `This output and the one ${place} both write register 0x${register.toString(16)} of ${chip.name}. Remove one, or combine their nodes.`;
      throw site.mistake("wiring.register_conflict", message);
    }
    chip.use.writers.set(key, site);
  }
}

function planWrite(site: Site): (args: Value[]) => string {
  const { code, options } = site;
  const chip = planChip(site);
  const register = site.integer("register", 0, chip.lastRegister);
  // A level is exact in float32 up to 24 bits.
  const { bytes, big, signed } = formatOf(site, 24);
  const count = site.written.args.length;
  if (bytes * count > MOST_BYTES)
    throw site.mistake("graph.too_large", `One I2C write takes at most ${MOST_BYTES} bytes. Split it.`);
  // Many chips number registers that are wider than a byte, so only the first is surely this output's.
  claimRegisters(site, chip, register, 1);
  const bias = signed ? 2 ** (8 * bytes - 1) : 0;
  const range = { min: -bias, max: 2 ** (8 * bytes) - 1 - bias };
  const [scale, offset] = [options.number("scale") ?? 1, options.number("offset") ?? 0];
  const low = site.number("min", range, range.min);
  const high = site.number("max", { ...range, min: low }, range.max);
  const given = options.raw("failsafe");
  if (Array.isArray(given) && given.length !== count)
    throw options.wrong("failsafe", `one value, or a list of ${count}`);
  const failsafes = site.written.args.map((_, index) =>
    site.failsafe("off", range.min, range.max, Array.isArray(given) ? given[index] : given),
  );
  return (values) => {
    const device = code.device({
      driver: "put",
      parent: chip.open(),
      args: [register, bytes, Number(big), bias],
    });
    for (const [index, value] of values.entries()) {
      const port = code.port(
        device,
        levelOf(failsafes[index] ?? "off", (raw) => Math.round(raw) + bias),
      );
      // Rounded apart from the bias, since float32 has no halves near 2^24.
      const rounded = code.op("FLOOR", code.op("MULADD", value, scale, offset + 0.5));
      const bounded = code.op(
        "MULADD",
        value,
        0,
        code.op("CLAMP", rounded, Math.round(low), Math.round(high)),
      );
      code.level(bounded, [1, bias, 0, range.max + bias], port);
    }
    return `${chip.name}.0x${register.toString(16)}`;
  };
}

export const I2C_NODES: NodeKinds = {
  i2cValid: {
    options: ["device"],
    plan(site) {
      const { name, open } = planChip(site);
      return () => ({ value: open().inputs[0] as Value, column: `${name}.valid` });
    },
  },

  i2cRead: {
    options: ["device", "register", "format", "hz", "count", "index"],
    plan(site) {
      const chip = planChip(site);
      const register = site.integer("register", 0, chip.lastRegister);
      const { name, bytes, big, signed } = formatOf(site, 32);
      const count = site.integer("count", 1, Math.floor(MOST_BYTES / bytes), 1);
      const index = site.integer("index", 0, count - 1, 0);
      const hz = site.options.number("hz", { min: 0.01, max: 10_000 });
      const args = [register, bytes, Number(big), Number(signed), count, hz ? Math.round(1e6 / hz) : 0];
      const which = `${count > 1 ? `.${index}of${count}` : ""}${hz ? `.${hz}hz` : ""}`;
      return () => ({
        value: site.devices.input({ driver: "fetch", parent: chip.open(), args }, index, count),
        column: `${chip.name}.0x${register.toString(16)}.${name}${which}`,
      });
    },
  },
};

export const I2C_OUTPUTS: OutputKinds = {
  i2cWrite: {
    options: ["device", "register", "format", "scale", "offset", "min", "max", "failsafe"],
    arity: [1, MOST_BYTES],
    plan: planWrite,
  },
};
