import { type GraphOptions, graph } from "kabuki-bridge";
import { afterAll, beforeAll, expect } from "vitest";
import { startTestDaemon, type TestDaemon } from "../support/daemon.js";

/** A daemon with one virtual board for a file's tests, and short ways to work it. */
export function useBench(model = "PYBV11") {
  let daemon: TestDaemon;
  beforeAll(async () => {
    daemon = await startTestDaemon({ boards: [{ model }], allowPython: true });
  });
  afterAll(() => daemon?.close());

  const pins = () => daemon.client.call("virtual.get", {});
  const values = async () => (await daemon.board.get()).values;
  return {
    get daemon() {
      return daemon;
    },
    get board() {
      return daemon.board;
    },
    get virtual() {
      return daemon.virtualBoards[0];
    },
    pins,
    values,
    async flash(definition: GraphOptions) {
      const result = await daemon.board.flash(graph(definition));
      await daemon.board.resume();
      return result;
    },
    world: (settings: Record<string, unknown>) => daemon.virtualBoards[0].set(settings),
    expectPins: (expected: object) => expect.poll(pins).toMatchObject(expected),
    expectValues: (expected: object) => expect.poll(values).toMatchObject(expected),
    /** A second, by the board's clock. Polled, since a busy computer can part a reading from its time. */
    expectGrowth(name: string, expected: unknown) {
      const perSecond = async () => {
        const from = await daemon.board.until(() => true);
        const to = await daemon.board.until((_, { timeMs }) => timeMs > from.timeMs + 400);
        return (1000 * (Number(to.values[name]) - Number(from.values[name]))) / (to.timeMs - from.timeMs);
      };
      return expect.poll(perSecond).toEqual(expected);
    },
    /** Resolves once this many more ticks have run. */
    async ticks(count: number) {
      const { tick } = await daemon.board.get();
      await expect.poll(async () => (await daemon.board.get()).tick).toBeGreaterThanOrEqual(tick + count);
    },
  };
}

/** Equal to within `by`. */
export function near(wanted: number, by: number) {
  return expect.toSatisfy((value: number) => Math.abs(value - wanted) <= by, `${wanted} ± ${by}`);
}
