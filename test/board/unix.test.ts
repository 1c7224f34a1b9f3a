import { cycler, graph, param } from "kabuki-bridge";
import { expect, it, onTestFinished } from "vitest";
import { firmware } from "../../src/bundle/index.js";
import { packagePath } from "../../src/common/paths.js";
import { serialConnector } from "../../src/link/serial.js";
import { loadGraph } from "../../src/loader/index.js";
import walker from "../fixtures/kabuki-cases/walker/graph.js";
import { describeWith } from "../support/programs.js";
import { startUnixBoard } from "../support/unix-board.js";
import { attach, watch } from "./rig.js";

async function unixBoard(heapKb = 100) {
  const unix = await startUnixBoard({ heapKb });
  onTestFinished(() => unix.close());
  return (await attach(serialConnector(unix.path))).board;
}

function chain(nodes: number) {
  let value = cycler(4, param("speed", { default: 0.25 }));
  for (let step = 0; step < nodes / 5; step++) {
    value = value
      .add(step + 0.5)
      .mul(0.5 + step / 4096)
      .constrain(-100 - step, 100)
      .map(0, 1 + step, 0, 7)
      .filterAbove(step + 9);
  }
  return graph({ name: `chain-${nodes}`, rate: 20, outputs: [], watch: { value } });
}

describeWith("micropython", "socat")("unix MicroPython with a 100 KB heap", () => {
  it("runs the walker and then 1,000 nodes, and says that it has no pins", async () => {
    const board = await unixBoard();
    expect(await board.flash(walker)).toMatchObject({
      engine: "portable",
      warnings: [expect.stringContaining("no pyb module")],
    });
    const seen = await watch(board);
    await seen.more(3);
    await board.flash(chain(1000));
    await seen.more(3);
    expect(seen.samples().at(-1).values).toEqual({ speed: 0.25, value: expect.any(Number) });
    expect((await board.describe()).nodes.length).toBeGreaterThan(1000);
  });

  it("runs the hexapod, and runs on whether or not a second one fits beside it", async () => {
    const board = await unixBoard();
    const { graph: hexapod } = await loadGraph(packagePath("examples", "hexapod.ts"));
    await board.flash(hexapod);
    const outcome = await board.flash(hexapod).then(
      ({ state }) => state,
      ({ code }) => code,
    );
    expect(["running", "board.too_large"]).toContain(outcome);
    await (await watch(board)).more(3);
    expect(board.summary).toMatchObject({ state: "running", graph: "hexapod" });
  });

  it("faults when a driver leaks the whole heap, and the next flash gets it back", async () => {
    const board = await unixBoard();
    await board.flash(chain(10));
    const [call, loaded, servers, serve] = ["call", "graph", "servers", "serve"].map(firmware().nameOf);
    const leak = `class Leak:\n kept = None\n def ${serve}(self):\n  while True: Leak.kept = (Leak.kept,)\n`;
    await board.remote.define("leak", `${leak}def ${call}(r, p): r.${loaded}.${servers}.append(Leak())\n`);
    await board.call("leak", new Uint8Array());
    await expect
      .poll(() => board.summary)
      .toMatchObject({ state: "faulted", detail: expect.stringContaining("MemoryError") });
    expect(await board.flash(chain(10))).toMatchObject({ state: "running" });
  });

  it("keeps the module that unrolls graphs, where there is room for it", async () => {
    const board = await unixBoard(1000);
    await board.flash(chain(10));
    expect(board.remote.modules).toContain("unroll");
  });

  it("refuses ever larger graphs with the bytes needed and free, and runs on", async () => {
    const board = await unixBoard(80);
    let refusal = null;
    let running = board.summary;
    for (let nodes = 100; !refusal; nodes += 200) {
      running = board.summary;
      refusal = await board.flash(chain(nodes)).then(
        () => undefined,
        (error) => error,
      );
    }
    expect(refusal.code).toBe("board.too_large");
    expect(refusal.message).toMatch(/needs \d+ bytes, and \d+ bytes are free/);
    expect(board.summary).toEqual({ ...running, state: "running" });
    await (await watch(board)).more(2);
    expect(await board.flash(chain(10))).toMatchObject({ state: "running" });
  });
});
