import { cycler, graph, param } from "kabuki-bridge";
import { describe, expect, it, vi } from "vitest";
import { firmware } from "../../src/bundle/index.js";
import { counting, expectHonest, rig, watch } from "./rig.js";

// Every session here starts ten commands short of the wrap of its sequence numbers.
vi.mock("node:crypto", async (original) => ({ ...(await original()), randomInt: () => 0xfff5 }));

const WRAP = 2 ** 30;

/** Running before its clocks wrap. A busy computer gets a longer run-up. */
async function nearTheWrap() {
  const count = cycler(2 ** 24, 1);
  const level = param("level", { default: 0, timeoutMs: 1200 });
  for (let leadMs = 2000; ; leadMs *= 2) {
    const { board } = await rig({ clockStartMs: WRAP - leadMs });
    await board.flash(
      graph({ name: "wrap", outputs: [], watch: { count, slow: count.throttle(50), level } }),
    );
    const seen = await watch(board);
    await seen.more(1);
    const setBefore = async () => {
      const { timeMs } = await board.stats();
      await board.setParams({ level: 1 }, timeMs + 30_000);
      return timeMs;
    };
    let setAt = await setBefore();
    if (setAt < WRAP / 2) continue;
    while (setAt < WRAP - 800) setAt = await setBefore();
    if (setAt < WRAP && seen.samples()[0].timeMs < setAt) return { seen, setAt };
  }
}

describe("counters that wrap", () => {
  it("the clocks: times rise, a throttle keeps its step, and a timed param its time", async () => {
    const { seen, setAt } = await nearTheWrap();
    await expect.poll(() => seen.samples().at(-1).timeMs).toBeGreaterThan(WRAP + 1300);
    await expect.poll(() => seen.samples().at(-1).values.level).toBe(0);
    const samples = seen.samples();
    const times = samples.map(({ timeMs }) => timeMs);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expectHonest(seen);
    for (const { tick, values } of samples) expect(values.slow).toBe(tick - (tick % 5) + 1);
    const lastOn = samples.findLastIndex(({ values }) => values.level === 1);
    expect(samples[lastOn + 1].timeMs).toBeGreaterThanOrEqual(setAt + 1200);
  });

  it("the tick count and the count of heartbeats: ticks rise without a gap", async () => {
    const { board } = await rig();
    await board.flash(counting());
    await board.stop();
    const { nameOf } = firmware();
    const source = `def ${nameOf("call")}(r, p):\n r.${nameOf("ticks")} = ${WRAP - 20}\n r.${nameOf("beats")} = ${WRAP - 3}\n`;
    await board.remote.define("age", source);
    await board.call("age", new Uint8Array());
    await board.release();
    await board.acquire();
    const seen = await watch(board);
    await board.resume();
    await seen.more(40);
    const ticks = seen.samples().map(({ tick }) => tick);
    expect(ticks).toEqual(ticks.map((_, index) => WRAP - 20 + index));
    expect((await board.setParams({ angle: 1 })).tick).toBeGreaterThanOrEqual(WRAP + 20);
    await board.stop();
    expect(board.summary.state).toBe("stopped");
  });
});
