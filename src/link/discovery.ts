import { readdir, readFile, realpath } from "node:fs/promises";
import { dirname, join } from "node:path";

export interface PyboardPort {
  path: string;
  serial?: string;
}

interface UsbPort {
  path: string;
  vendorId?: string;
  productId?: string;
  serialNumber?: string;
}

// From MicroPython's ports/stm32/mpconfigboard_common.h: each USB mode has a product id of its own.
const VENDOR = 0xf055;
const FIRST_PRODUCT = 0x9800;
const LAST_PRODUCT = 0x980a;

function isPyboard({ vendorId = "", productId = "" }: UsbPort): boolean {
  const product = Number.parseInt(productId, 16);
  return Number.parseInt(vendorId, 16) === VENDOR && product >= FIRST_PRODUCT && product <= LAST_PRODUCT;
}

async function attribute(folder: string, name: string): Promise<string | undefined> {
  return (await readFile(join(folder, name), "utf8").catch(() => undefined))?.trim();
}

async function portsInSysfs(ttys: string): Promise<UsbPort[]> {
  const ports: UsbPort[] = [];
  for (const name of await readdir(ttys).catch(() => [])) {
    if (!name.startsWith("ttyACM")) continue;
    // A port may be unplugged while it is being looked at.
    const usbInterface = await realpath(join(ttys, name, "device")).catch(() => undefined);
    if (usbInterface === undefined) continue;
    const [vendorId, productId, serialNumber] = await Promise.all(
      ["idVendor", "idProduct", "serial"].map((file) => attribute(dirname(usbInterface), file)),
    );
    ports.push({ path: `/dev/${name}`, vendorId, productId, serialNumber });
  }
  return ports;
}

/** A board with several serial ports is listed once, by its first, which carries the REPL. */
function pyboardsAmong(ports: UsbPort[]): PyboardPort[] {
  const boards = new Map<string, PyboardPort>();
  const inOrder = ports
    .filter(isPyboard)
    .sort((a, b) => a.path.localeCompare(b.path, "en", { numeric: true }));
  for (const { path, serialNumber: serial } of inOrder) {
    if (!boards.has(serial || path)) boards.set(serial || path, serial ? { path, serial } : { path });
  }
  return [...boards.values()];
}

/** Linux's own list, which unlike serialport's needs no udevadm. */
export async function listPyboardsInSysfs(ttys = "/sys/class/tty"): Promise<PyboardPort[]> {
  return pyboardsAmong(await portsInSysfs(ttys));
}

/** The Pyboards that are plugged in, going by USB id. No port is opened. */
export async function listPyboards(): Promise<PyboardPort[]> {
  if (process.platform === "linux") return listPyboardsInSysfs();
  const { SerialPort } = await import("serialport");
  return pyboardsAmong(await SerialPort.list());
}
