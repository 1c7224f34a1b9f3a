import { stat } from "node:fs/promises";
import type { SerialPort } from "serialport";
import { KabukiError, messageOf } from "../common/errors.js";
import type { Connector, Transport, TransportListener } from "./transport.js";

/** USB ignores it, and a REPL on a UART starts at this rate. */
const BAUD_RATE = 115_200;
const DRAIN_MS = 500;

const SERIAL_GROUP_FIX =
  "On Linux, join the group that owns it (usually `sudo usermod -aG dialout $USER`), then log in again.";

/** serialport passes on only the system's words, which differ between systems. */
function explain(path: string, cause: unknown): KabukiError {
  const reason = messageOf(cause);
  const error = (problem: string, message: string) => new KabukiError(`link.${problem}`, message, { cause });
  if (/no such (file|device)|file not found|not a directory/i.test(reason)) {
    return error(
      "port_missing",
      `There is no serial port ${path}. Check the path, and that the board is plugged in with a data cable.`,
    );
  }
  // Windows says "Access denied" of a port that is open elsewhere.
  if (/cannot lock|resource busy|temporarily unavailable|access denied/i.test(reason)) {
    return error(
      "port_busy",
      `${path} is busy: another program has it open. Close that terminal, editor or daemon (\`kabuki release\` makes a daemon let go).`,
    );
  }
  if (/permission denied|not permitted/i.test(reason)) {
    return error("port_forbidden", `You have no permission to open ${path}. ${SERIAL_GROUP_FIX}`);
  }
  if (/inappropriate ioctl|not a character device/i.test(reason)) {
    return error(
      "port_failed",
      `${path} is not a serial port. Give the board's device, such as /dev/ttyACM0, /dev/tty.usbmodem1 or COM3.`,
    );
  }
  return error("port_failed", `Could not open ${path}: ${reason}. Unplug the board and plug it in again.`);
}

/** Left to itself, serialport would open an ordinary file, and we would write into it. */
async function requireDevice(path: string): Promise<void> {
  if (process.platform === "win32") return;
  if (!(await stat(path)).isCharacterDevice()) throw new Error("not a character device");
}

function transportOver(port: SerialPort, listener: TransportListener): Transport {
  let ended = false;
  let written: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;

  const release = () => new Promise<void>((resolve) => port.close(() => resolve()));
  const lose = (reason: unknown): void => {
    if (ended) return;
    ended = true;
    closing = release();
    listener.closed(reason ? messageOf(reason) : "the port closed");
  };
  const drainAndRelease = async (): Promise<void> => {
    ended = true;
    let timer: NodeJS.Timeout | undefined;
    const patience = new Promise<boolean>((resolve) => {
      timer = setTimeout(resolve, DRAIN_MS, true);
    });
    const stuck = await Promise.race([written.then(() => false), patience]);
    clearTimeout(timer);
    // Closing waits up to 30 s for bytes that a device does not take, unless they are thrown away.
    if (stuck && port.isOpen) await new Promise((resolve) => port.flush(resolve));
    await release();
  };

  port.on("data", (bytes: Buffer) => {
    if (!ended) listener.data(bytes);
  });
  port.on("error", lose);
  port.on("close", lose);
  return {
    write(bytes) {
      if (!ended) written = new Promise((resolve) => port.write(Buffer.from(bytes), resolve));
    },
    close() {
      closing ??= drainAndRelease();
      return closing;
    },
  };
}

export function serialConnector(path: string, serial?: string): Connector {
  return {
    port: path,
    serial,
    async open(listener) {
      try {
        await requireDevice(path);
        // Loaded here, so that commands which open no port do not pay for its native code.
        const { SerialPort } = await import("serialport");
        const port = new SerialPort({ path, baudRate: BAUD_RATE, autoOpen: false });
        await new Promise<void>((resolve, reject) =>
          port.open((error) => (error ? reject(error) : resolve())),
        );
        return transportOver(port, listener);
      } catch (error) {
        throw explain(path, error);
      }
    },
  };
}
