import { crc32 } from "node:zlib";
import { firmware } from "../bundle/index.js";
import { Command } from "../link/protocol.js";
import { words } from "../link/words.js";
import { firmwareParts, sourceOf } from "./install.js";
import { commitPayload, loadCommands, type Parcel } from "./upload.js";

/** The files that hold a stored graph. docs/formats.md gives their layout, and firmware/launcher reads it. */

const HEADING = "kabuki-store 1";

type Entry = [name: string, data: string | Uint8Array];

const command = (kind: Command, payload: Uint8Array): Entry => [String(kind), payload];

function sealed(entries: Entry[]): Buffer {
  const body = Buffer.concat(
    entries.flatMap(([name, data]) => {
      const bytes = Buffer.from(data);
      return [Buffer.of(name.length), Buffer.from(name), words(bytes.length), bytes];
    }),
  );
  return Buffer.concat([body, words(crc32(body))]);
}

export function firmwareFileName(): string {
  return `kabuki-${firmware().version}.firmware`;
}

/** The launcher runs the first entry and knows nothing of the rest, so it serves every release. */
export function firmwareFile(): Buffer {
  const { nameOf, version } = firmware();
  const { core, fast, portable } = firmwareParts();
  const start = [
    ...["kabuki_modules", "kabuki_facts", "kabuki_boot"].map(sourceOf),
    `${nameOf("boot")}(entries,${["define", "forget", "facts"].map(nameOf).join()})`,
  ];
  return sealed([
    ["start", start.join("\n")],
    ["version", version],
    ...[...fast, ...core, ...portable].map(({ name, source }): Entry => [name, source]),
  ]);
}

export function slotFile(parcel: Parcel, generation: number): Buffer {
  const { compiled, graph, drivers } = parcel;
  const { core } = firmwareParts();
  const modules = [
    ...firmware()
      .withImports(drivers.map((driver) => `kabuki_${driver}`))
      .filter(({ name }) => !core.some((module) => module.name === name)),
    ...compiled.python.map(({ name, source }) => ({ name: `kabuki_${name}`, source })),
  ];
  return sealed([
    [HEADING, `${generation} ${firmwareFileName()}`],
    ...modules.map(({ name, source }): Entry => [name, source]),
    ...loadCommands(parcel).map(([kind, payload]) => command(kind, payload)),
    command(Command.Commit, commitPayload(graph, undefined)),
  ]);
}

/** From the first bytes of a slot file. */
export function readHeading(start: Buffer): { generation: number; firmware: string } | undefined {
  const sizeAt = 1 + HEADING.length;
  if (start.length < sizeAt + 4 || start.toString("latin1", 1, sizeAt) !== HEADING) return undefined;
  const [generation, name = ""] = start
    .toString("latin1", sizeAt + 4, sizeAt + 4 + start.readUInt32LE(sizeAt))
    .split(" ");
  return { generation: Number(generation), firmware: name };
}
