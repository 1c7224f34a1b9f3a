import { crc32 } from "node:zlib";
import { expect, it } from "vitest";
import {
  encodeProgram,
  HOLD,
  type Instruction,
  MOST_PORTS,
  MOST_SLOTS,
  OP_NAMES,
  operandsOf,
} from "../../src/bytecode/index.js";
import { SAMPLE_VALUES } from "../../src/link/protocol.js";
import { describeEngines, expectAgreement } from "./engines.js";
import { Dice, EDGE_VALUES, programOf, randomProgram } from "./random-programs.js";

const edges = EDGE_VALUES.map((_, slot) => slot);
const everyPair = edges.flatMap((a) => edges.map((b) => [a, b]));

describeEngines((engine) => {
  it.each(OP_NAMES)("computes %s as the reference does, on every pair of awkward values", async (op) => {
    const dice = new Dice(1);
    const kinds = operandsOf(op);
    const code = everyPair.map(([a, b]): Instruction => {
      const operands = kinds.map((kind, place) => {
        if (kind === "port") return dice.below(4);
        return kind.startsWith("count") ? 2 + dice.below(3) : [a, b, dice.pick(edges)][place];
      });
      return { op, operands };
    });
    const program = programOf(EDGE_VALUES, 0, code, [0, HOLD, 1, 7]);
    // CYCLE starts from them, and the outputs must leave them alone.
    program.inits = code.map((_, index) => ({ slot: edges.length + index, value: dice.pick(EDGE_VALUES) }));
    await expectAgreement(engine(), program, [new Float32Array(), new Float32Array()]);
  });

  it("agrees with the reference on random programs", async () => {
    for (let seed = 0; seed < 120; seed++) {
      const dice = new Dice(seed);
      const rows = dice.list(6, () => Float32Array.from(dice.list(6, () => dice.float())));
      await expectAgreement(engine(), randomProgram(dice, 1 + dice.below(150)), rows);
    }
  });

  it("runs a program with no instructions", async () => {
    await expectAgreement(engine(), programOf([], 0, [], []), [new Float32Array()]);
  });

  it("gathers slots into a frame and seals it with a CRC-32, at any length", async () => {
    const dice = new Dice(2);
    const values = EDGE_VALUES.filter((value) => !Number.isNaN(value));
    await engine().load(encodeProgram(programOf(values, 0, [], [])));
    for (let count = 0; count < 20; count++) {
      const chosen = dice.list(count, () => dice.below(values.length));
      // Odd lengths put the checksum at odd addresses.
      const size = SAMPLE_VALUES + 4 * count + (count % 4);
      const frame = Buffer.from(dice.list(size + 4, () => dice.below(256)));
      const sealed = await engine().sample(frame, chosen);
      for (const [index, slot] of chosen.entries())
        frame.writeFloatLE(values[slot], SAMPLE_VALUES + 4 * index);
      frame.writeUInt32LE(crc32(frame.subarray(0, size)), size);
      expect(sealed).toEqual({ frame, wasSealed: [false, true] });
    }
  });
});

describeEngines(
  (engine) => {
    it("reaches the last slot and the last port of the largest program", async () => {
      const last = MOST_SLOTS - 1;
      const ends: Instruction[] = [
        { op: "SEEK", operands: [0, 0, MOST_SLOTS] },
        { op: "PICK", operands: [1, 0, MOST_SLOTS] },
        { op: "KEY", operands: [1, 0, MOST_SLOTS] },
        { op: "LEVEL", operands: [last, last - 3, MOST_PORTS - 1] },
        { op: "FLAG", operands: [last, MOST_PORTS - 1] },
        { op: "MULADD", operands: [last, last, 0] },
      ];
      const sums = Array.from({ length: MOST_SLOTS - 3 - ends.length }, (_, index): Instruction => {
        return { op: "ADD", operands: [index + 2, 0] };
      });
      const program = programOf([2, 1e9, 0.5], 0, [...sums, ...ends], Array(MOST_PORTS).fill(0));
      await expectAgreement(engine(), program, [new Float32Array(), new Float32Array()]);
    });
  },
  ["fast", "portable"],
);
