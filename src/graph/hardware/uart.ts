import { Options } from "../checks.js";
import type { BooleanNode, NumberNode } from "../node.js";
import { type Output, output } from "../output.js";
import type { Arg } from "../term.js";
import { booleanPart, numberPart, settings } from "./shared.js";

export interface UartOptions {
  /** 9600 by default. */
  baudrate?: number;
  /** Without the parity bit: 8 or 9 with no parity, 7 or 8 with it. It is 8 by default. */
  bits?: 7 | 8 | 9;
  /** None by default. As in pyb.UART, 0 is even and 1 is odd. */
  parity?: "none" | "even" | "odd" | 0 | 1 | null;
  stop?: 1 | 2;
  /** Hardware flow control, on the buses that have the pins. */
  flow?: "none" | "rts" | "cts" | "both";
  /** Characters that each direction queues, 256 by default. */
  bufferSize?: number;
  /** `valid` goes false after this long without a line. */
  timeoutMs?: number;
  /** A line that pauses for this long is dropped. */
  charTimeoutMs?: number;
}

export interface SendOptions {
  /** Sends on each tick that this is true. By default, on each tick by which the last message has gone. */
  when?: Arg;
  /**
   * Values to send once when the graph stops or faults, and in place of NaN: one for all, or one for each.
   * By default nothing is sent then.
   */
  failsafe?: number | readonly number[] | "hold" | "off";
}

export interface LineOptions extends SendOptions {
  /** At most this many, 3 by default. Trailing zeros are left out. */
  decimals?: number;
  /** A comma by default. */
  separator?: string;
  /** A line feed by default. */
  ending?: string;
}

export interface Uart {
  /**
   * A number from the newest line, counting from 0. Commas, semicolons and spaces part the fields.
   * A field that is missing or not a number keeps its last value.
   */
  field(n: number): NumberNode;
  /** The newest character's code. */
  readonly byte: NumberNode;
  /** True on a tick if a character has come since the one before. */
  readonly newByte: BooleanNode;
  /** True on a tick if a line has come since the one before. */
  readonly newLine: BooleanNode;
  /** True once a line has come, and until `timeoutMs` pass without one. */
  readonly valid: BooleanNode;
  /**
   * Sends numbers and texts as one line. A message that the queue has no room for is dropped whole.
   * @example serial.line(["T", temperature], { when: every(1000) })
   */
  line(values: Arg | string | readonly (Arg | string)[], options?: LineOptions): Output;
  /** Sends each value as one character. */
  bytes(values: Arg | readonly Arg[], options?: SendOptions): Output;
  /** Sends a break on each tick that `when` is true. */
  break(when: Arg): Output;
}

export const UART_OPTIONS = [
  "baudrate",
  "bits",
  "parity",
  "stop",
  "flow",
  "bufferSize",
  "timeoutMs",
  "charTimeoutMs",
];

function line(uart: object, values: readonly (Arg | string)[], options: LineOptions | undefined): Output {
  const read = new Options(
    "line",
    options,
    ["when", "failsafe", "decimals", "separator", "ending"],
    "caller",
  );
  const separator = read.string("separator") ?? ",";
  const args: Arg[] = [];
  const texts: string[] = [];
  let text = "";
  for (const [index, value] of values.entries()) {
    if (index > 0) text += separator;
    if (typeof value === "string") text += value;
    else {
      args.push(value);
      texts.push(text);
      text = "";
    }
  }
  texts.push(text + (read.string("ending") ?? "\n"));
  const { when, failsafe, decimals } = options ?? {};
  return output("uartLine", [when ?? true, ...args], {
    uart,
    texts,
    decimals,
    failsafe,
    paced: when === undefined,
  });
}

/**
 * A serial port, by number or by name (`"XA"`, `"XB"`, `"YA"`, `"YB"`). Both directions are queued, so a slow
 * or silent peer never holds up a tick.
 * @example const distance = uart(3, { baudrate: 115200 }).field(0);
 */
export function uart(bus: number | string, options?: UartOptions): Uart {
  const given = { uart: settings("uart", options, UART_OPTIONS, { bus }) };
  return {
    field: (field) => numberPart("uart", { ...given, field }, "field"),
    byte: numberPart("uart", given, "byte"),
    newByte: booleanPart("uart", given, "newByte"),
    newLine: booleanPart("uart", given, "newLine"),
    valid: booleanPart("uart", given, "valid"),
    line: (values, lineOptions) => line(given.uart, [values].flat(), lineOptions),
    bytes(values, sendOptions) {
      const paced = sendOptions?.when === undefined;
      const own = settings("bytes", sendOptions, ["when", "failsafe"], { ...given, when: undefined, paced });
      return output("uartBytes", [sendOptions?.when ?? true, ...[values].flat()], own);
    },
    break: (when) => output("uartBreak", [when], given),
  };
}
