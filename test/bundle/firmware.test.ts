import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { firmware } from "../../src/bundle/index.js";
import { MICROPYTHON_NAMES } from "../../src/bundle/micropython-names.js";
import { packagePath } from "../../src/common/paths.js";
import { pythonString } from "../../src/link/python-literals.js";
import { describeWith, programPath } from "../support/programs.js";

const CORE = ["kabuki_modules", "kabuki_main", "kabuki_portable"];
const read = (...path: string[]) => readFileSync(packagePath(...path), "utf8");
const node = (...args: string[]) => execFileSync(process.execPath, args, { encoding: "utf8" });
const unlisted = (names: string[]) =>
  names.filter((name) => /^(?!_).*[a-z]/.test(name) && !MICROPYTHON_NAMES.has(name));

function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "kabuki-bundle-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe("the shipped firmware", () => {
  it("has a core of at most 16,000 bytes", () => {
    const sources = firmware()
      .withImports(CORE)
      .map(({ source }) => source);
    expect(Buffer.byteLength(sources.join(""))).toBeLessThanOrEqual(16_000);
  });

  it("lists each module once, after its imports", () => {
    const modules = firmware().withImports(firmware().names);
    expect(modules.map(({ name }) => name).sort()).toEqual([...firmware().names].sort());
    for (const [index, { imports }] of modules.entries()) {
      expect(modules.slice(0, index).map(({ name }) => name)).toEqual(expect.arrayContaining(imports));
    }
    expect(() => firmware().withImports(["kabuki_lnk"])).toThrow('Did you mean "kabuki_link"?');
  });

  it("has the constants of the tables in src (`npm run constants`)", () => {
    expect(read("firmware", "kabuki_constants.py")).toBe(
      node(packagePath("scripts", "firmware-constants.mjs")),
    );
  });

  it("shortens no name that the typings give to MicroPython", () => {
    const typings = readdirSync(packagePath("firmware", "typings")).map((file) =>
      read("firmware", "typings", file),
    );
    const names =
      typings.join("\n").match(/(?<=def |class )\w+|(?<=^(?: {4})?)\w+(?=: [\w[\], ]+$)(?!.*,$)/gm) ?? [];
    expect(names).toContain("ticks_diff");
    expect(unlisted(names)).toEqual([]);
  });

  it("follows an edit that the build has not seen", () => {
    const copy = scratch();
    for (const part of ["dist/bundle", "dist/common", "firmware", "package.json"]) {
      cpSync(packagePath(part), join(copy, part), { recursive: true });
    }
    symlinkSync(packagePath("node_modules"), join(copy, "node_modules"), "junction");
    const script = join(copy, "version.js");
    writeFileSync(
      script,
      'import { firmware } from "./dist/bundle/index.js"; console.log(firmware().version);',
    );
    expect(node(script).trim()).toBe(firmware().version);
    writeFileSync(join(copy, "firmware", "kabuki_ports.py"), "\nedited = 1\n", { flag: "a" });
    expect(node(script).trim()).not.toBe(firmware().version);
  });
});

describeWith("micropython", "mpy-cross")("the shipped firmware under MicroPython", () => {
  const micropython = (code: string) => {
    const file = join(scratch(), "test.py");
    writeFileSync(file, code);
    const { stdout, stderr } = spawnSync(programPath("micropython"), [file], { encoding: "utf8" });
    return stdout + stderr;
  };

  it("compiles for a Pyboard's CPU", () => {
    const cwd = scratch();
    for (const { name, source } of firmware().withImports(firmware().names)) {
      writeFileSync(join(cwd, `${name}.py`), source);
      const result = spawnSync(programPath("mpy-cross"), ["-march=armv7emsp", `${name}.py`], {
        cwd,
        encoding: "utf8",
      });
      expect(result).toMatchObject({ status: 0, stderr: "" });
    }
  });

  it("loads into RAM and computes", () => {
    const { nameOf, withImports } = firmware();
    const [loader] = withImports(CORE);
    const add = /^OP_ADD = (\d+)/m.exec(read("firmware", "kabuki_constants.py"))?.[1];
    const code = [
      loader?.source,
      ...withImports(CORE).map(
        ({ name, source }) => `${nameOf("define")}("${name}", ${pythonString(source)})`,
      ),
      "import kabuki_portable",
      "slots = [2, 3, 0]",
      `kabuki_portable.${nameOf("prepare")}([${add}, 0, 1, 0, 0, 0, 0, 0], slots, [], 2, 0)()`,
      "print(slots)",
    ];
    expect(micropython(code.join("\n"))).toBe("[2, 3, 5]\n");
  });

  it("shortens no member of MicroPython's own types", () => {
    const owners =
      "str, bytes, bytearray, list, dict, set, tuple, int, memoryview, array, io.BytesIO, struct, gc";
    const code = `import gc, io, struct\nfrom array import array\nfor owner in (${owners}): print(*dir(owner))`;
    const names = micropython(code).trim().split(/\s+/);
    expect(names).toContain("append");
    expect(unlisted(names)).toEqual([]);
  });
});
