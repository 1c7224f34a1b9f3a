import type { SampleBatch, SampleListener } from "../board/types.js";

/** Joins the batches of up to `batchMs` into one, for a client to which each message costs much, such as a browser. */
export function gathering(listener: SampleListener, batchMs: number): SampleListener {
  let held: SampleBatch | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const flush = (): void => {
    clearTimeout(timer);
    if (held) listener.samples(held);
    held = undefined;
  };
  return {
    samples({ run, dropped, samples }) {
      // A batch has one run, and no gap inside it.
      if (dropped > 0 || run !== held?.run) {
        flush();
        timer = setTimeout(flush, batchMs).unref();
      }
      held ??= { run, dropped, samples: [] };
      for (const sample of samples) held.samples.push(sample);
    },
    ended(reason) {
      flush();
      listener.ended(reason);
    },
  };
}
