import { randomBytes } from "node:crypto";
import { type FirmwareModule, firmware } from "../bundle/index.js";
import { LONGEST_WATCHDOG_MS } from "../bytecode/index.js";
import { isKabukiError, KabukiError } from "../common/errors.js";
import { PROTOCOL_VERSION } from "../link/protocol.js";
import { pythonBytes, pythonString } from "../link/python-literals.js";
import type { RawRepl } from "../link/raw-repl.js";
import { lastLine } from "./tracebacks.js";
import type { Progress } from "./types.js";

/** What a REPL tells of its board. Without a pyb module there is no machine. */
export interface Facts {
  release: number[];
  /** It has the heap for the portable engine to unroll graphs. */
  roomy?: boolean;
  machine?: string;
  uid?: string;
  resetCause?: number;
  /** Not 0 if an earlier program has started the watchdog, which only a hard reset stops. */
  watchdog?: number | false;
}

const OLDEST_MINOR = 15;

export function sourceOf(name: string): string {
  const module = firmware().module(name);
  if (!module)
    throw new KabukiError("board.firmware_missing", `${name}.py is missing. Install kabuki-bridge again.`);
  return module.source;
}

/** The modules that every board gets, and the two engines, of which it keeps one. */
export function firmwareParts(): Record<"core" | "fast" | "portable", FirmwareModule[]> {
  const core = firmware().withImports(["kabuki_modules", "kabuki_main"]);
  const engine = (name: string): FirmwareModule[] => firmware().withImports([name]);
  const portable = engine("kabuki_portable").filter(
    ({ name }) => !core.some((module) => module.name === name),
  );
  return { core, fast: engine("kabuki_fast"), portable };
}

/** Runs in a scope of its own, so the user's REPL is left as it was. */
export async function askFacts(repl: RawRepl): Promise<Facts> {
  const code = `${sourceOf("kabuki_facts")}\nprint(__import__("json").dumps(${firmware().nameOf("facts")}))`;
  const printed = await repl.exec(`exec(${pythonBytes(Buffer.from(code))},{})`);
  return JSON.parse(lastLine(printed.trim())) as Facts;
}

/** From the raw prompt to our firmware running in RAM. */
export async function install(repl: RawRepl, facts: Facts, progress: Progress): Promise<void> {
  const [major = 0, minor = 0] = facts.release;
  if (major < 2 && minor < OLDEST_MINOR) {
    throw new KabukiError(
      "board.old_micropython",
      `The board has MicroPython ${facts.release.join(".")}. Upgrade it to 1.${OLDEST_MINOR} or later.`,
    );
  }
  if (facts.watchdog) await repl.exec(`__import__("machine").WDT(timeout=${LONGEST_WATCHDOG_MS}).feed()`);
  // It frees what the last program held, timers and interrupts too. Unix MicroPython would exit instead.
  if (facts.machine !== undefined) await repl.softReset();

  const { nameOf, version, restoreNames } = firmware();
  const { core, fast, portable } = firmwareParts();
  let sent = 0;
  const define = async ({ name, source }: FirmwareModule): Promise<void> => {
    progress("Sending the firmware", sent++ / (fast.length + core.length + portable.length));
    await repl.exec(`${nameOf("define")}(${pythonString(name)},${pythonBytes(Buffer.from(source))})`);
  };
  await repl.exec(`${sourceOf("kabuki_modules")}\n${nameOf("forget")}("kabuki_")`);

  // The assembler goes first, while the heap is empty.
  let whyPortable = "";
  try {
    for (const module of fast) await define(module);
  } catch (error) {
    if (!isKabukiError(error) || error.code !== "link.python_error") throw error;
    whyPortable = lastLine(restoreNames(error.message));
    await repl.exec(`${nameOf("forget")}("kabuki_fast")`);
  }
  for (const module of whyPortable ? [...core, ...portable] : core) await define(module);
  if (whyPortable && facts.roomy) await define(firmware().module("kabuki_unroll") as FirmwareModule);
  // The soft reset above has replaced the cause that the user will ask for.
  if (Number.isInteger(facts.resetCause)) {
    await repl.exec(`__import__("kabuki_main").reset_cause=${facts.resetCause}`);
  }
  progress("Sending the firmware", 1);

  const [run, assemble] = [nameOf("run"), nameOf("assemble")];
  const identity = JSON.stringify({
    ...facts,
    protocol: PROTOCOL_VERSION,
    version,
    boot: randomBytes(4).toString("hex"),
    engine: whyPortable ? "portable" : "fast",
    reason: whyPortable,
  });
  const args = `__import__("json").loads(${pythonString(identity)}),False`;
  await repl.start(`from kabuki_main import ${run},${assemble}\n${run}(${assemble}(${args}))`);
}
