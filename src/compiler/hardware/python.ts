import { createHash } from "node:crypto";
import { quote } from "../../common/text.js";
import { isRecord } from "../../graph/checks.js";
import type { Timer } from "../../models/index.js";
import type { DevicePlan, Value } from "../values.js";
import type { Claims } from "./claims.js";
import { ANY_PIN } from "./pins.js";
import type { NodeKinds, OutputKinds, Site } from "./site.js";

const DRIVER_OPTIONS = ["source", "class", "name", "args", "inputs", "outputs", "hz", "pins", "timers"];
const IDENTIFIER = /^[A-Za-z_]\w{0,63}$/;
/** The board compiles it, which takes several times as much heap. */
const LONGEST_SOURCE = 16_000;
const MOST_VALUES = 32;

interface Actuator {
  name: string;
  min: number;
  max: number;
  /** Null holds. */
  failsafe: number | null;
  /** The output that drives it. */
  driver?: Site;
}

interface PlannedDriver {
  name: string;
  inputs: string[];
  outputs: Actuator[];
  open(): DevicePlan;
}

/** Each graph's drivers, by their settings. */
const drivers = new WeakMap<Claims, Map<string, PlannedDriver>>();

function listOf(site: Site, key: string): unknown[] {
  const list = site.options.raw(key) ?? [];
  if (Array.isArray(list) && list.length <= MOST_VALUES) return list;
  throw site.options.wrong(key, `a list of at most ${MOST_VALUES}`);
}

function checkNames(site: Site, key: string, names: unknown[]): string[] {
  const sound = names.filter((name) => typeof name === "string" && IDENTIFIER.test(name));
  if (new Set(sound).size === names.length) return sound as string[];
  throw site.options.wrong(key, "different names, each of letters, digits and underscores");
}

function actuatorsOf(site: Site): Actuator[] {
  const entries = listOf(site, "outputs");
  const names = checkNames(
    site,
    "outputs",
    entries.map((entry) => (isRecord(entry) ? entry.name : undefined)),
  );
  return names.map((name, index) => {
    const own = site.about(entries[index], `pythonDriver's output ${name}`, [
      "name",
      "min",
      "max",
      "failsafe",
    ]);
    const min = own.options.number("min") ?? -Infinity;
    const max = own.options.number("max", Number.isFinite(min) ? { min } : {}) ?? Infinity;
    const failsafe = own.failsafe("off", min, max);
    return { name, min, max, failsafe: failsafe === "hold" ? null : failsafe === "off" ? 0 : failsafe };
  });
}

/** Python in a template literal is usually indented with the code around it, and may come from a file with a BOM. */
function tidied(source: string): string {
  const lines = source.replace(/^\uFEFF/, "").split(/\r\n?|\n/);
  const indent = lines.reduce(
    (least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least),
    Infinity,
  );
  return `${lines
    .map((line) => line.slice(indent))
    .join("\n")
    .trimEnd()}\n`;
}

function classOf(site: Site, source: string): string {
  const classes = [...source.matchAll(/^class +([A-Za-z_]\w*)/gm)].map((match) => match[1] as string);
  const given = site.options.string("class");
  if (given !== undefined && IDENTIFIER.test(given) && source.includes(given)) return given;
  if (given === undefined && classes.length === 1) return classes[0] as string;
  const found = classes.length ? `, which defines ${classes.slice(0, 8).join(", ")}` : ", which defines none";
  throw site.options.wrong("class", `the name of a class in its source${found}`);
}

function claimHardware(site: Site, label: string): void {
  for (const name of listOf(site, "pins")) {
    const pin = site.about({ pin: name }, "pythonDriver", ["pin"]).pin();
    site.claim({ pins: [pin], direction: "both", label, movable: ANY_PIN });
  }
  const ids = site.model.timers.map(({ id }) => id);
  for (const id of new Set(listOf(site, "timers"))) {
    if (!ids.includes(id as Timer["id"])) throw site.options.wrong("timers", `a list from ${ids.join(", ")}`);
    const placement = { timer: id as number, channels: [], timebase: label, divider: 1, counts: 1 };
    site.claim({
      pins: [],
      direction: "both",
      label,
      timer: { wish: "all to itself", placements: () => [placement] },
    });
  }
}

function readDriver(site: Site): PlannedDriver {
  const { code, context, options } = site;
  const text = options.string("source");
  if (!text?.trim() || text.length > LONGEST_SOURCE) {
    throw options.wrong("source", `MicroPython of at most ${LONGEST_SOURCE} characters`);
  }
  const source = tidied(text);
  const module = `user_${createHash("sha256").update(source).digest("hex").slice(0, 12)}`;
  const className = classOf(site, source);
  const [name = className] = checkNames(site, "name", [options.string("name") ?? className]);
  const inputs = checkNames(site, "inputs", listOf(site, "inputs"));
  const outputs = actuatorsOf(site);
  const hz = options.number("hz", { min: 0.01, max: 10_000 });
  claimHardware(site, `pythonDriver(${name})`);
  if (!context.python.some((known) => known.name === module)) context.python.push({ name: module, source });

  const failsafes = outputs.map(({ failsafe }) => failsafe);
  const blob = Buffer.from(
    JSON.stringify([module, className, listOf(site, "args"), inputs, failsafes, name]),
  );
  const settings = { driver: "python", args: [hz ? Math.round(1e6 / hz) : 0], blob };
  const open = () =>
    site.devices.shared(settings, inputs.length, (device) => {
      // An output that nothing drives stays at its failsafe.
      for (const { failsafe } of outputs) code.tap(device, failsafe ?? 0);
    });
  return { name, inputs, outputs, open };
}

function planDriver(site: Site): PlannedDriver {
  const known = drivers.get(site.claims) ?? new Map<string, PlannedDriver>();
  const key = JSON.stringify(site.options.raw("driver") ?? null);
  const driver = known.get(key) ?? readDriver(site.within("driver", "pythonDriver", DRIVER_OPTIONS));
  if (!known.has(key) && [...known.values()].some(({ name }) => name === driver.name)) {
    const message = `Two different Python drivers are called ${quote(driver.name)}. Give one of them a name: pythonDriver({ name: "left", … }).`;
    throw site.mistake("graph.duplicate_name", message);
  }
  drivers.set(site.claims, known.set(key, driver));
  return driver;
}

export const PYTHON_NODES: NodeKinds = {
  pythonInput: {
    options: ["driver", "part"],
    plan(site) {
      const { name, inputs, open } = planDriver(site);
      const [part, index] = site.part(inputs);
      return () => ({ value: open().inputs[index] as Value, column: `${name}.${part}` });
    },
  },
};

export const PYTHON_OUTPUTS: OutputKinds = {
  pythonOutput: {
    options: ["driver", "part"],
    plan(site) {
      const { code } = site;
      const { name, outputs, open } = planDriver(site);
      const [part, index] = site.part(outputs.map((output) => output.name));
      const actuator = outputs[index] as Actuator;
      const other = actuator.driver?.written;
      if (other) {
        const message = `This output and the one ${other.src ? `at ${other.src.file}:${other.src.line}` : other.id} both drive ${name}.${part}. Remove one, or combine their nodes.`;
        throw site.mistake("graph.bad_output", message);
      }
      actuator.driver = site;
      return ([value = 0]) => {
        // Times 0 turns an infinity into NaN, which the clamp lets through to become the failsafe.
        open().taps[index] = code.op("CLAMP", code.op("MULADD", value, 0, value), actuator.min, actuator.max);
        return `${name}.${part}`;
      };
    },
  },
};
