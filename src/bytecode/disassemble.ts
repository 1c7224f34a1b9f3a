import { tidyFloat32 } from "../common/float32.js";
import { operandsOf } from "./opcodes.js";
import { type Device, HOLD, type Instruction, layoutOf, type Program } from "./program.js";

function span(prefix: string, first: number, count: number): string {
  return count === 1 ? `${prefix}${first}` : `${prefix}${first}..${prefix}${first + count - 1}`;
}

function describeBlob(blob: Uint8Array): string {
  const bytes = Buffer.from(blob);
  return bytes.every((byte) => byte >= 32 && byte < 127)
    ? JSON.stringify(bytes.toString())
    : `0x${bytes.toString("hex")}`;
}

/** A listing for people. `notes` adds a comment to the slots that it names. */
export function disassemble(program: Program, notes: ReadonlyMap<number, string> = new Map()): string {
  const layout = layoutOf(program);
  const { constants } = program;
  const inits = new Map(program.inits.map(({ slot, value }) => [slot, value]));

  const slotText = (slot: number): string => {
    const constant = constants[slot];
    return constant === undefined ? `s${slot}` : String(tidyFloat32(constant));
  };
  const run = (first: number, count: number): string =>
    `[${Array.from({ length: count }, (_, index) => slotText(first + index)).join(" ")}]`;
  const operandsText = ({ op, operands }: Instruction): string =>
    operandsOf(op)
      .flatMap((kind, index) => {
        const operand = operands[index] ?? 0;
        if (kind === "slot") return slotText(operand);
        if (kind === "port") return `p${operand}`;
        if (kind === "table") return run(operand, operands[index + 1] ?? 0);
        return kind === "pair" || kind === "quad" ? run(operand, kind === "pair" ? 2 : 4) : [];
      })
      .join(", ");
  const slotLine = (slot: number, text: string): string => {
    const first = inits.get(slot);
    const comment = [notes.get(slot), first === undefined ? "" : `starts at ${tidyFloat32(first)}`]
      .filter(Boolean)
      .join(", ");
    return `${`s${slot}`.padEnd(6)} = ${comment ? `${text.padEnd(44)} ; ${comment}` : text}`;
  };

  let [input, port] = [layout.firstInput, 0];
  const deviceLine = (device: Device, index: number): string => {
    const settings = [...device.args, ...(device.blob.length ? [describeBlob(device.blob)] : [])];
    const parts = [`${`d${index}`.padEnd(6)} = ${device.driver}(${settings.join(", ")})`];
    if (device.parent !== null) parts.push(`on d${device.parent}`);
    if (device.inputs) parts.push(`fills ${span("s", input, device.inputs)}`);
    if (device.taps.length) parts.push(`reads ${device.taps.map(slotText).join(" ")}`);
    if (device.ports.length) {
      const failsafes = device.ports.map((level) => (level === HOLD ? "hold" : level)).join(" ");
      parts.push(`drives ${span("p", port, device.ports.length)}, failsafe ${failsafes}`);
    }
    input += device.inputs;
    port += device.ports.length;
    return parts.join(" ");
  };

  return [
    `; ${program.milliHertz / 1000} Hz, ${program.code.length} instructions, ${layout.slots} slots`,
    ...program.devices.map(deviceLine),
    ...program.params.map((param, index) =>
      slotLine(layout.firstParam + index, param.trigger ? "trigger" : `param ${tidyFloat32(param.default)}`),
    ),
    ...program.code.map((instruction, index) =>
      slotLine(layout.firstResult + index, `${instruction.op.padEnd(6)} ${operandsText(instruction)}`),
    ),
    "",
  ].join("\n");
}
