import { isDeepStrictEqual } from "node:util";
import type { SampleBatch } from "../../board/types.js";
import { KabukiError } from "../../common/errors.js";
import type { GraphDescription } from "../../graph/description.js";
import type { Recorder } from "../../recording/recorder.js";
import type { Target } from "../daemon-board.js";
import { interrupted } from "../interrupt.js";
import { note } from "../output.js";
import { describeBoard } from "../target.js";

/** How long past its time a recording waits for a board that has gone quiet. */
const GRACE_MS = 3000;

function replaced(): KabukiError {
  return new KabukiError(
    "record.new_run",
    "The graph was restarted or replaced, and a recording holds one run. Start another.",
  );
}

/** Feeds one run of the described graph to the recorder, until it is full or the user interrupts. */
export async function follow(
  board: Target,
  description: GraphDescription,
  nodes: string[],
  recorder: Recorder,
): Promise<void> {
  const { seconds, fromStart } = recorder.span;
  let [end, fail] = [(): void => {}, (_error: unknown): void => {}];
  const ended = new Promise<void>((resolve, reject) => {
    [end, fail] = [resolve, reject];
  });
  // It may fail before it is awaited.
  ended.catch(() => {});

  // Samples can overtake the reply that says which run is wanted.
  const early: SampleBatch[] = [];
  let run: number | undefined;
  let heardAt = performance.now();
  const write = ({ samples }: SampleBatch): void => {
    try {
      recorder.add(samples);
      if (recorder.full) end();
    } catch (error) {
      fail(error);
    }
  };
  const take = (batch: SampleBatch): void => {
    heardAt = performance.now();
    if (run === undefined) early.push(batch);
    else if (batch.run > run) fail(replaced());
    else if (batch.run === run) write(batch);
  };
  let state = "running";
  const watchBoard = (): void => {
    const { summary } = board;
    if (run !== undefined && (summary.run ?? run) > run) fail(replaced());
    else if (summary.state !== state)
      note(`${describeBoard(summary)}${summary.state === "running" ? "" : " - waiting"}`);
    state = summary.state;
  };

  const subscription = await board.subscribe(
    { nodes },
    { samples: take, ended: (reason) => fail(new KabukiError("record.ended", reason)) },
  );
  let timer: NodeJS.Timeout | undefined;
  try {
    const wanted = fromStart ? (await board.restart()).run : board.summary.run;
    if (wanted === null || !isDeepStrictEqual(await board.describe(), description)) throw replaced();
    run = wanted;
    for (const batch of early.splice(0)) take(batch);
    board.on("change", watchBoard);
    watchBoard();

    const dueAt = performance.now() + seconds * 1000;
    timer = setInterval(() => {
      if (performance.now() < Math.max(dueAt, heardAt + GRACE_MS + 1000 / description.rate)) return;
      fail(
        new KabukiError(
          "record.silent",
          `The time ran out with no ticks coming. ${describeBoard(board.summary)}`,
        ),
      );
    }, 200);
    await Promise.race([ended, interrupted()]);
  } finally {
    clearInterval(timer);
    board.off("change", watchBoard);
    subscription.close();
  }
}
