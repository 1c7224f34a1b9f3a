import { KabukiError } from "../common/errors.js";
import { quote, suggest } from "../common/text.js";
import { hashOf, minifiedFirmware } from "./cache.js";
import type { Minified } from "./minify.js";

export interface FirmwareModule {
  /** Such as `kabuki_link`. */
  name: string;
  source: string;
  /** The other `kabuki_` modules that it imports. */
  imports: string[];
}

export interface Firmware {
  /** A short hash of all shipped source. */
  version: string;
  /** The name of every module. */
  names: string[];
  module(name: string): FirmwareModule | undefined;
  /** These modules and all that they import, each after its imports. */
  withImports(names: string[]): FirmwareModule[];
  /** What one of our globals or attributes is called once shipped, for Python that the host composes. */
  nameOf(ownName: string): string;
  /** A board's traceback with the names and line numbers of the source. The core's may be a range, `line 7-9`. */
  restoreNames(traceback: string): string;
}

const FRAME = /^(\s*File "(?:[^"]*\/)?([^"/]*?)(?:\.py)?", line )(\d+)(, in \S+)?/;
const QUOTES_NAMES = /^(Attribute|Name|Type|Import)Error: /;

export function firmwareFrom({ modules, globals, attributes }: Minified): Firmware {
  const shipped = new Map(modules.map(({ name, source, imports }) => [name, { name, source, imports }]));
  const origins = new Map(modules.map((module) => [module.name, module.origins]));
  const shortNames = new Map([...globals, ...attributes]);
  const ownName = (table: Minified["globals"], short: string) =>
    table.find((pair) => pair[1] === short)?.[0] ?? short;

  function withImports(wanted: string[]): FirmwareModule[] {
    const seen = new Set<string>();
    const visit = (name: string): FirmwareModule[] => {
      if (seen.has(name)) return [];
      seen.add(name);
      const module = shipped.get(name);
      if (module) return [...module.imports.flatMap(visit), module];
      throw new KabukiError(
        "bundle.unknown_module",
        `The firmware has no module ${quote(name)}. ${suggest(name, shipped.keys())}`,
      );
    };
    return wanted.flatMap(visit);
  }

  function restoreNames(traceback: string): string {
    // An error raised in a user's own Python quotes the user's names.
    let raisedByUs = false;
    return traceback.replace(/.+/g, (text) => {
      const [frame, start, module = "", line, inside] = FRAME.exec(text) ?? [];
      if (frame === undefined) {
        if (!raisedByUs || !QUOTES_NAMES.test(text)) return text;
        return text.replace(/(?<=')\w+(?=')/g, (name, at) =>
          ownName(text.endsWith("attribute '", at) ? attributes : globals, name),
        );
      }
      const origin = origins.get(module)?.[Number(line) - 1];
      raisedByUs = origin !== undefined;
      if (origin === undefined) return text;
      const [first, last, title] = origin;
      return `${start}${first}${last > first ? `-${last}` : ""}${inside ? `, in ${title}` : ""}`;
    });
  }

  return {
    version: hashOf([...shipped.values()]).slice(0, 12),
    names: [...shipped.keys()],
    module: (name) => shipped.get(name),
    withImports,
    nameOf: (ownName) => shortNames.get(ownName) ?? ownName,
    restoreNames,
  };
}

let loaded: Firmware | undefined;

/** The firmware as it is sent to boards. */
export function firmware(): Firmware {
  loaded ??= firmwareFrom(minifiedFirmware());
  return loaded;
}
