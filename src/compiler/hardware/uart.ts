import { UART_OPTIONS } from "../../graph/hardware/uart.js";
import { LIMITS } from "../../graph/limits.js";
import { findPin, type Pin, type Uart, uartNamed } from "../../models/index.js";
import type { DevicePlan, Value } from "../values.js";
import { pinNumber } from "./devices.js";
import type { NodeKinds, OutputKinds, Site } from "./site.js";

const PARITIES = ["even", "odd", "none"] as const;
const FLOWS = ["none", "rts", "cts", "both"] as const;
const MOST_FIELDS = 32;
const MOST_VALUES = 64;
/** In the firmware's queue, and in its template for a line. */
const BREAK = 512;
const VALUE_MARK = 255;
/** The firmware prints numbers up to here. */
const LARGEST_NUMBER = 1e9;

interface PlannedUart {
  id: number;
  bits: number;
  bufferSize: number;
  timeouts: number[];
  open(): DevicePlan;
}

function checkBaudrate(site: Site, { id, clockHz }: Uart): number {
  const baudrate = site.integer("baudrate", 1, 1e8, 9600);
  const divider = Math.round(clockHz / baudrate);
  if (divider >= 16 && divider <= 0xffff) return baudrate;
  const message = `UART ${id} of a ${site.model.name} cannot run at a baud rate of ${baudrate}. Choose one from ${Math.ceil(clockHz / 0xffff)} to ${clockHz / 16}.`;
  throw site.mistake("wiring.bad_baudrate", message);
}

function checkFrame(site: Site): [bits: number, parity: number, stop: number] {
  const { options } = site;
  const bits = options.choice("bits", [7, 8, 9]) ?? 8;
  // pyb.UART's spelling is taken too.
  const given = options.choice("parity", [...PARITIES, 0, 1, null]) ?? "none";
  const parity = typeof given === "number" ? given : PARITIES.indexOf(given);
  const word = bits + Number(PARITIES[parity] !== "none");
  if (word > 9 || (word < 8 && !site.model.machine.includes("STM32F7"))) {
    const message = `A ${site.model.name}'s UART cannot send ${bits} bits ${word > bits ? "with" : "without"} parity. Use 8 or 9 bits without parity, or 7 or 8 with it.`;
    throw site.mistake("wiring.bad_frame", message);
  }
  return [bits, parity, options.choice("stop", [1, 2]) ?? 1];
}

function pinsOf(site: Site, uart: Uart, flow: number): Pin[] {
  const names = [uart.tx, uart.rx, ...(flow & 1 ? [uart.rts] : []), ...(flow & 2 ? [uart.cts] : [])];
  if (names.includes(undefined)) {
    const able = site.model.uarts.filter(({ rts, usedBy }) => rts && !usedBy).map(({ id }) => id);
    const message = `UART ${uart.id} of a ${site.model.name} has no RTS and CTS pins. Use UART ${able.join(" or ")}, or leave out flow.`;
    throw site.mistake("wiring.pin_lacks_function", message);
  }
  return names.map((name) => findPin(site.model, name as string) as Pin);
}

function planUart(site: Site): PlannedUart {
  const uart = uartNamed(site.model, site.options.raw("bus"), site.written.src);
  const flow = FLOWS.indexOf(site.options.choice("flow", FLOWS) ?? "none");
  const pins = pinsOf(site, uart, flow);
  const frame = checkFrame(site);
  const bufferSize = site.integer("bufferSize", 16, 4096, 256);
  const args = [uart.id, checkBaudrate(site, uart), ...frame, flow, bufferSize, ...pins.map(pinNumber)];
  const timeouts = ["timeoutMs", "charTimeoutMs"].map(
    (key) => site.options.number(key, { min: 1, max: LIMITS.timeoutMs, integer: true }) ?? 0,
  );
  const others = site.model.uarts.filter((other) => other !== uart && !other.usedBy);
  site.claim({
    pins,
    direction: "both",
    label: `uart(${uart.id})`,
    share: `uart ${args} ${timeouts}`,
    wayOut: `The other UARTs are ${others.map(({ id, tx, rx }) => `${id} (${tx}, ${rx})`).join(", ")}.`,
  });
  return {
    id: uart.id,
    bits: frame[0],
    bufferSize,
    timeouts,
    open: () => site.devices.shared({ driver: "uart", args }, 2),
  };
}

function planUartOf(site: Site): PlannedUart {
  return planUart(site.within("uart", "uart", ["bus", ...UART_OPTIONS]));
}

/** One value for each of `count`, or undefined where nothing is to be sent at failsafe. */
function failsafeValues(site: Site, count: number, min: number, max: number): number[] | undefined {
  const given = site.options.raw("failsafe");
  if (given === undefined || given === "off" || given === "hold") return undefined;
  const values = (Array.isArray(given) ? given : Array(count).fill(given)).map((value: unknown) =>
    site.failsafe("off", min, max, value),
  );
  if (values.length === count && values.every((value) => typeof value === "number")) return values;
  throw site.options.wrong("failsafe", `a value, a list of ${count}, "hold" or "off"`);
}

interface Message {
  decimals?: number;
  template?: Uint8Array;
  failsafes?: number[] | undefined;
  lastWords?: number[] | undefined;
  /** What a value must be made into before it is sent. */
  shape(value: Value): Value;
}

function planSend(site: Site, uart: PlannedUart, message: Message): (args: Value[]) => string {
  const { code } = site;
  const { decimals = 0, template, failsafes, lastWords = [] } = message;
  const longest = Math.max(template?.length ?? site.written.args.length - 1, lastWords.length);
  if (longest > uart.bufferSize) {
    const problem = `This message has at least ${longest} characters, but the UART queues ${uart.bufferSize}. Raise its bufferSize.`;
    throw site.mistake("graph.too_large", problem);
  }
  const paced = Number(site.options.boolean("paced") ?? false);
  return ([when = 0, ...values]) => {
    const args = [decimals, paced, ...lastWords];
    const device = code.device({ driver: "send", parent: uart.open(), args, blob: template });
    let sending = code.value(when);
    for (const [index, value] of values.entries()) {
      const fallback = failsafes?.[index];
      const sound = fallback === undefined ? value : code.op("FINITE", value, fallback);
      // Times 0 keeps a NaN, which then holds the whole message back.
      if (fallback === undefined) sending = code.op("MULADD", value, 0, sending);
      code.tap(device, message.shape(sound));
    }
    code.flag(sending, code.port(device, 0));
    return `UART ${uart.id}`;
  };
}

function planLine(site: Site): (args: Value[]) => string {
  const uart = planUartOf(site);
  const count = site.written.args.length - 1;
  const decimals = site.integer("decimals", 0, 6, 3);
  const texts = site.options.raw("texts");
  if (
    !Array.isArray(texts) ||
    texts.length !== count + 1 ||
    !texts.every((text) => typeof text === "string")
  ) {
    throw site.options.wrong("texts", `a list of the ${count + 1} texts around its values`);
  }
  const encode = (between: (index: number) => Iterable<number>): number[] =>
    texts.flatMap((text, index) => [...(index ? between(index - 1) : []), ...Buffer.from(text)]);
  const template = Uint8Array.from(encode(() => [VALUE_MARK]));
  if (template.length === 0)
    throw site.mistake("graph.bad_value", "A line needs a value, a text or an ending.");
  const failsafes = failsafeValues(site, count, -LARGEST_NUMBER, LARGEST_NUMBER);
  return planSend(site, uart, {
    decimals,
    template,
    failsafes,
    lastWords:
      failsafes && encode((index) => Buffer.from(String(Number(failsafes[index]?.toFixed(decimals))))),
    shape: (value) => site.code.op("CLAMP", value, -LARGEST_NUMBER, LARGEST_NUMBER),
  });
}

export const UART_NODES: NodeKinds = {
  uart: {
    options: ["uart", "part", "field"],
    plan(site) {
      const [part, place] = site.part(["byte", "newByte", "valid", "newLine", "field"]);
      const field = part === "field" ? site.integer("field", 0, MOST_FIELDS - 1) : -1;
      const { id, timeouts, open } = planUartOf(site);
      const column = `uart${id}.${part}${field < 0 ? "" : field}`;
      return () => {
        if (place < 2) return { value: open().inputs[place] as Value, column };
        const device = site.devices.shared({ driver: "fields", parent: open(), args: [0, ...timeouts] }, 2);
        while (device.inputs.length < field + 3) site.code.input(device);
        device.args[0] = device.inputs.length - 2;
        return { value: device.inputs[field < 0 ? place - 2 : field + 2] as Value, column };
      };
    },
  },
};

/** Each takes `when`, and then its values. */
export const UART_OUTPUTS: OutputKinds = {
  uartLine: {
    options: ["uart", "texts", "decimals", "paced", "failsafe"],
    arity: [1, MOST_VALUES + 1],
    plan: planLine,
  },

  uartBytes: {
    options: ["uart", "paced", "failsafe"],
    arity: [2, MOST_VALUES + 1],
    plan(site) {
      const uart = planUartOf(site);
      const most = 2 ** uart.bits - 1;
      const failsafes = failsafeValues(site, site.written.args.length - 1, 0, most);
      const shape = (value: Value): Value => site.code.op("CLAMP", value, 0, most);
      return planSend(site, uart, { failsafes, lastWords: failsafes?.map(Math.round), shape });
    },
  },

  uartBreak: {
    options: ["uart"],
    plan(site) {
      const send = planSend(site, planUartOf(site), { shape: (value) => value });
      return (args) => send([...args, site.code.constant(BREAK)]);
    },
  },
};
