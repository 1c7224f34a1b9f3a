import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { firmwareFrom } from "../../src/bundle/index.js";
import { minify } from "../../src/bundle/minify.js";
import { describeWith, programPath } from "../support/programs.js";

type Sources = Record<string, string>;

function ship(sources: Sources, optional = false) {
  const files = Object.entries(sources).map(([name, text]) => ({ name, text, optional }));
  const shipped = firmwareFrom(minify(files));
  const shippedSources = Object.fromEntries(
    shipped.withImports(shipped.names).map((m) => [m.name, m.source]),
  );
  return { ...shipped, sources: shippedSources };
}

function run(sources: Sources, code = "import kabuki_a"): string {
  const cwd = mkdtempSync(join(tmpdir(), "kabuki-minify-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries(sources)) writeFileSync(join(cwd, `${name}.py`), text);
  const { stdout, stderr } = spawnSync(programPath("micropython"), ["-c", code], { cwd, encoding: "utf8" });
  return stdout + stderr;
}

const LIBRARY = `"""A docstring."""
from kabuki_constants import LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

class Declared:
    """Nothing but this."""
    later: int

class Base:
    amount = LIMIT
    doubled = amount * 2

    def __init__(self, offset: int = LIMIT) -> None:
        self.offset: int = offset  # A comment.

    @property
    def total(self) -> int:
        return self.offset + self.amount

def helper(value):
    return value + 1
`;

// Each program, and what it prints.
const PROGRAMS: [title: string, source: string, printed: string][] = [
  [
    "classes across modules",
    `import kabuki_b
from kabuki_b import Base, Declared, helper as other
class Child(Base):
    def __init__(self):
        super().__init__(3)
thing = Declared()
thing.later = 5
print(Child().total, Base.doubled, thing.later, other(1), kabuki_b.helper(2))`,
    "10 14 5 2 3",
  ],
  [
    "a name that is local in one scope and global in the next",
    `item = [1, 2]
count = 0
def outer(first, second=item):
    global count
    count += 1
    kept = 10
    def inner(*rest, **named):
        nonlocal kept
        kept += len(rest) + len(named)
    inner(1, 2, third=3)
    return [item * first for item in item], item, (lambda item=item: item + second)(), kept
print(outer(2), count)`,
    "([2, 4], [1, 2], [1, 2, 1, 2], 13) 1",
  ],
  [
    "keyword arguments and names in strings",
    `class Motor:
    def spin(self, speed, backwards=False):
        return -speed if backwards else speed
print(getattr(Motor(), "spin")(backwards=True, speed=2), sorted([1, 2], reverse=True))`,
    "-2 [2, 1]",
  ],
  [
    "our names that are also MicroPython's",
    `from time import ticks_diff
class Queue:
    def __init__(self):
        self.items = []
        self.next = iter((4, 5))
    def append(self, len):
        self.items.append(len)
queue = Queue()
queue.append(next(queue.next))
print(len(queue.items), queue.items, ticks_diff(3, 1), ticks_diff(5, 1))`,
    "1 [4] 2 4",
  ],
  [
    "const, which the parser folds into every scope",
    `from micropython import const
${[..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => `_${letter}${letter} = const(1)`).join("\n")}
def many(${Array.from({ length: 40 }, (_, index) => `p${index}=${index}`).join(", ")}):
    return p39
print(many(), _ZZ)`,
    "39 1",
  ],
  [
    "constants, numbers and punctuation",
    `from kabuki_constants import BELOW, LIMIT
def shadow(LIMIT):
    return LIMIT
print(BELOW ** 2, shadow(1), 1.0 if LIMIT else 0, 0xFF and 1, (1,), (1, 2,), [1, 2,][1:], {"#": b"a  b"}, 1 \\
    + 2)`,
    "4 1 1.0 1 (1,) (1, 2) [2] {'#': b'a  b'} 3",
  ],
  [
    "tuples, builtins and computed names",
    `class Pair:
    def left_one(self): return len(bytearray(1)) + len(bytearray(2)) + len(bytearray(3))
    def right_one(self): return 0
(one,) = (1,)
three = (1, 2, 3,)
nothing = ()
print(one, three, nothing, [getattr(Pair(), name)() for name in ("left_one", "right_one")])`,
    "1 (1, 2, 3) () [6, 0]",
  ],
  [
    "blocks of every depth",
    `def steps():
    for outer, (left, right) in ((1, (2, 3)),):
        while outer:
            try:
                if outer:
                    outer = 0; left += 1
                    if right:
                        yield
                    raise ValueError(left)
            except ValueError as error:
                yield error.args[0]
            finally:
                right = 9
        else:
            yield right
def imports():
    import gc
    import sys
    from math import floor
    return floor(1.5), sys.maxsize > 0, gc.isenabled()
print(list(steps()), imports())`,
    "[None, 3, 9] (1, True, True)",
  ],
];

const FAILING = `class Machine:
    def turn(self):
        """Over
        lines."""
        if self:
            first = 1
            return self.missing_part
        self.missing_part = 0
Machine().turn()`;

describeWith("micropython")("minified Python", () => {
  it.each(PROGRAMS)("keeps the meaning of %s", (_, source, printed) => {
    const sources = {
      kabuki_constants: "LIMIT = 7\nBELOW = -2\n",
      kabuki_a: `${source}\n`,
      kabuki_b: LIBRARY,
    };
    expect(run(sources)).toBe(`${printed}\n`);
    for (const optional of [false, true]) expect(run(ship(sources, optional).sources)).toBe(`${printed}\n`);
  });

  it("may be run with another module in one namespace", () => {
    const { sources } = ship({
      kabuki_a: "from math import floor\ndef down(): return floor(floor(floor(1.5)))\n",
      kabuki_b: "from math import ceil\nfrom kabuki_a import down\nprint(down(), ceil(ceil(ceil(1.5))))\n",
    });
    expect(
      run(
        {},
        Object.values(sources)
          .join("")
          .replace(/from kabuki_a import \w+;/, ""),
      ),
    ).toBe("1 2\n");
  });

  it("is reached from outside by nameOf, or by a name marked public", () => {
    const shipped = ship({
      kabuki_a: "def hidden(): return 1\ndef shown(by): return by  # public: shown, by\n",
    });
    expect(shipped.sources.kabuki_a).not.toContain("hidden");
    const code = `import kabuki_a as m; print(m.${shipped.nameOf("hidden")}(), m.shown(by=2))`;
    expect(run(shipped.sources, code)).toBe("1 2\n");
  });

  it.each([
    [true, "7"],
    [false, "5-7"],
  ])("gives tracebacks in the source's terms (optional: %s)", (optional, lines) => {
    const shipped = ship({ kabuki_a: FAILING }, optional);
    const traceback = shipped.restoreNames(run(shipped.sources));
    expect(traceback).toContain('kabuki_a.py", line 9, in <module>\n');
    expect(traceback).toContain(`kabuki_a.py", line ${lines}, in turn\n`);
    expect(traceback).toContain("'Machine' object has no attribute 'missing_part'");
  });
});

describe("the minifier", () => {
  it("leaves a user's traceback alone", () => {
    const shipped = ship({ kabuki_a: FAILING });
    const short = shipped.nameOf("missing_part");
    const traceback = `  File "kabuki_user_1.py", line 2, in ${short}\nAttributeError: no attribute '${short}'`;
    expect(shipped.restoreNames(traceback)).toBe(traceback);
  });

  it("keeps an assembler function's mnemonics and registers", () => {
    const source = `from kabuki_constants import STEP
def mov(): pass
@micropython.asm_thumb
def count(r0):
    label(AGAIN)
    mov(r1, STEP)
    b(AGAIN)
`;
    const { sources } = ship({ kabuki_constants: "STEP = 4", kabuki_a: source });
    expect(sources.kabuki_a).toContain("(r0):\n label(a)\n mov(r1,4)\n b(a)\n");
  });

  it.each([
    ["x = 1\ny = = 2\n", "kabuki_a.py:2"],
    ["x = f'{1}'\n", "MicroPython 1.15"],
    ["from kabuki_constants import NOTHING\n", "no constant NOTHING"],
    ["from time import *\n", "each name by itself"],
  ])("refuses %j", (source, words) => {
    expect(() => ship({ kabuki_a: source })).toThrow(words);
  });
});
