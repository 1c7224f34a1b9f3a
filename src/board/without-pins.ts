import { crc32 } from "node:zlib";
import { type Device, encodeProgram } from "../bytecode/index.js";
import type { CompiledGraph } from "../compiler/index.js";

/** No such module exists, so the firmware opens a device that does nothing. */
export const ABSENT_DRIVER = "absent";
const NEED_NO_PYB = ["uplink", "missed", "python"];

/** For a MicroPython with no pyb module. One stand-in takes the slots and ports of a whole row of devices. */
export function withoutPins(compiled: CompiledGraph): CompiledGraph {
  const devices: Device[] = [];
  for (const device of compiled.program.devices) {
    if (NEED_NO_PYB.includes(device.driver)) {
      devices.push(device);
      continue;
    }
    const row = devices.at(-1)?.driver === ABSENT_DRIVER ? devices.pop() : undefined;
    devices.push({
      driver: ABSENT_DRIVER,
      parent: null,
      // A flash carries inputs over between equal devices, so this tells one row from another.
      args: [crc32(JSON.stringify(device), row?.args[0]) >>> 3],
      blob: new Uint8Array(),
      inputs: (row?.inputs ?? 0) + device.inputs,
      taps: [],
      ports: [...(row?.ports ?? []), ...device.ports],
    });
  }
  if (!devices.some(({ driver }) => driver === ABSENT_DRIVER)) return compiled;
  const program = { ...compiled.program, devices };
  const warning = "This MicroPython has no pyb module, so inputs do not change and outputs drive nothing.";
  return { ...compiled, program, image: encodeProgram(program), warnings: [...compiled.warnings, warning] };
}
