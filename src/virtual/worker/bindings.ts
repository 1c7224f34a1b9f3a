import { randomInt } from "node:crypto";
import { type FileRequest, nowUs, RESET_CAUSES, Time } from "../between-threads.js";
import { PERIPHERALS, REGISTER_BYTES } from "../chip/registers.js";
import type { Python } from "../python.js";
import type { Hardware } from "./hardware.js";

/** An address is a base and an offset, because adding them in Python would allocate. */
function memoryBindings({ chip }: Hardware): object {
  const word = (base: number, offset: number): number | undefined => {
    chip.advance(nowUs());
    const address = (base + offset - PERIPHERALS) & ~3;
    return address >= 0 && address < REGISTER_BYTES ? address : undefined;
  };
  const modify = (base: number, offset: number, at: number, width: number, value: number): void => {
    const address = word(base, offset);
    if (address === undefined) return;
    const mask = (2 ** width - 1) << at;
    chip.write(address, (((chip.registers[address >> 2] ?? 0) & ~mask) | ((value << at) & mask)) >>> 0);
  };
  return {
    modify,
    /** These two give null for an address that is not aligned. Where nothing is simulated, memory reads 0. */
    read(base: number, offset: number, size: number): number | null {
      if ((base + offset) % size) return null;
      const address = word(base, offset);
      const value = address === undefined ? 0 : chip.read(address);
      return (value >> (((base + offset) & 3) * 8)) & (2 ** (8 * size) - 1);
    },
    write(base: number, offset: number, value: number, size: number): number | null {
      if ((base + offset) % size) return null;
      modify(base, offset, ((base + offset) & 3) * 8, 8 * size, value);
      return 0;
    },
  };
}

function cpuBindings(hardware: Hardware, { _module: native }: Python): object {
  const { chip, usb } = hardware;
  return {
    ticks: (unitUs: number): number => hardware.ticks(unitUs),
    /** Returns the interrupt to serve, or −1. Until the next call, time stands still for its handler. */
    next_interrupt(): number {
      chip.serving = false;
      hardware.poll();
      const irq = chip.interrupt;
      chip.acknowledge(irq);
      chip.serving = irq >= 0;
      return irq;
    },
    end_interrupt(): void {
      chip.serving = false;
    },
    /** Passes USB traffic on. A Ctrl-C among it is raised at Python's next branch. */
    pump(): void {
      hardware.poll();
      hardware.flush();
      usb.receive(native._mp_hal_get_interrupt_char());
      if (usb.interrupted) native._mp_sched_keyboard_interrupt();
      usb.interrupted = false;
    },
    /** A handler that waits would wait for ever if time stood still, so it moves on. */
    rest(us: number): void {
      if (chip.serving) chip.time += us;
      else hardware.rest(nowUs() + (usb.backlog ? Math.min(us, 10_000) : us));
    },
    listen: (port: number, bit: number, edges: number): void => chip.listen(chip.pins.at(port, bit), edges),
    alarm(irq: number, inMs: number, everyMs: number): void {
      chip.advance(nowUs());
      chip.alarm(irq, inMs * 1000, everyMs * 1000);
    },
    stop: (): void => hardware.stop(),
    reset: (cause: number): void => hardware.reset(RESET_CAUSES[cause] ?? "hard"),
    feed(timeoutMs: number, changed: boolean): void {
      hardware.setup.shared.times[Time.watchdogAt] = nowUs() + timeoutMs * 1000;
      if (changed) hardware.post({ kind: "watchdog" });
    },
    random: (): number => randomInt(2 ** 30),
  };
}

function usbBindings(hardware: Hardware, { _module: native }: Python): object {
  const { usb } = hardware;
  return {
    usb_connected(): boolean {
      hardware.poll();
      return usb.connected;
    },
    usb_mode(mode?: string | null): string | null {
      if (mode !== undefined) usb.chooseMode(mode);
      return usb.mode ?? null;
    },
    usb_flow(flow: number): void {
      usb.flow = flow;
    },
    usb_any(): number {
      usb.receive(native._mp_hal_get_interrupt_char());
      return usb.available;
    },
    usb_room: (): number => usb.room,
    usb_read(address: number, most: number): number {
      usb.receive(native._mp_hal_get_interrupt_char());
      const bytes = usb.take(most);
      native.HEAPU8.set(bytes, address);
      return bytes.length;
    },
    usb_write(address: number, count: number, waits: boolean): number {
      const bytes = native.HEAPU8.subarray(address, address + count);
      if (!waits || usb.cutsShort) return usb.offer(bytes);
      for (const byte of bytes) hardware.print(byte);
      return count;
    },
  };
}

function peripheralBindings(hardware: Hardware, { _module: native }: Python): object {
  const { chip, rtc, uarts } = hardware;
  const readings = [0, 0, 0];
  const uart = (bus: number) => {
    chip.advance(nowUs());
    return uarts.get(bus);
  };
  let calendar: number[] = [];
  return {
    analog: (port: number, bit: number): number =>
      Math.round(chip.pins.level(chip.pins.at(port, bit)) * 4095),
    /** Readings take turns to be rounded up, so that any four in a row add up to the sum that was set. */
    accel(axis: number): number {
      const turn = ((readings[axis] ?? 0) + 1) % 4;
      readings[axis] = turn;
      return Math.floor(((hardware.accelSums[axis] ?? 0) + turn) / 4);
    },
    /** Field 0 takes a reading, and the others come from the same one. */
    rtc_field(index: number): number {
      if (index === 0) calendar = rtc.fields();
      return calendar[index] ?? 0;
    },
    rtc_set(year: number, month: number, day: number, weekday: number, seconds: number): void {
      rtc.set(Date.UTC(year, month - 1, day, 0, 0, seconds), weekday);
    },
    rtc_steps: (): number => rtc.steps,
    rtc_calibrate: (steps: number): void => rtc.calibrate(steps),
    uart_open(bus: number, characterUs: number, mask: number, bufferSize: number, flow: number): void {
      uart(bus)?.configure({
        characterUs,
        mask,
        bufferSize,
        rts: (flow & 256) !== 0,
        cts: (flow & 512) !== 0,
      });
    },
    uart_close: (bus: number) => uart(bus)?.configure(undefined),
    uart_any: (bus: number) => uart(bus)?.available,
    uart_take: (bus: number) => uart(bus)?.take(),
    uart_send: (bus: number, character: number) => uart(bus)?.send(character),
    uart_status: (bus: number) => uart(bus)?.status,
    i2c_present: (bus: number, address: number): boolean => hardware.i2cDevices.has(`${bus}.${address}`),
    /**
     * A write starts with a register, of which the low byte counts. Each byte after it, in either direction, moves
     * on by one. Gives how many bytes the device took.
     */
    i2c_transfer(bus: number, address: number, at: number, count: number, reads: boolean): number {
      const device = hardware.i2cDevices.get(`${bus}.${address}`);
      const bytes = native.HEAPU8.subarray(at, at + count);
      if (!device || (device.refuses && !reads)) return 0;
      const head = device.registerBits / 8;
      for (const [index, byte] of bytes.entries()) {
        if (reads) bytes[index] = device.registers[device.pointer++ & 255] ?? 0;
        else if (index < head) device.pointer = byte;
        else device.registers[device.pointer++ & 255] = byte;
      }
      if (!reads && count > head) hardware.post({ kind: "i2c", bus, address, bytes: [...bytes] });
      return count;
    },
    file: (...request: FileRequest): string => JSON.stringify(hardware.askForFile(request)),
  };
}

/** The module `virtual_host`, on which firmware/virtual builds pyb and machine. */
export function bindings(hardware: Hardware, python: Python): object {
  return {
    ...memoryBindings(hardware),
    ...cpuBindings(hardware, python),
    ...usbBindings(hardware, python),
    ...peripheralBindings(hardware, python),
  };
}
