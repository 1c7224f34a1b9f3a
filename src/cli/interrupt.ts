import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";

let controller: AbortController | undefined;

/**
 * Aborts on Ctrl-C, SIGTERM or a closed terminal. A command that asks for it must then wind up and return. A second
 * signal ends the process at once.
 */
export function interruptSignal(): AbortSignal {
  if (!controller) {
    const first = new AbortController();
    for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      let heardAt: number | undefined;
      process.on(name, () => {
        // npm passes on the Ctrl-C that the terminal has already sent, so an instant repeat is the same one.
        heardAt ??= performance.now();
        if (performance.now() - heardAt > 500) process.exit(1);
        first.abort();
      });
    }
    controller = first;
  }
  return controller.signal;
}

export async function interrupted(): Promise<void> {
  const signal = interruptSignal();
  if (!signal.aborted) await once(signal, "abort");
}

/** Waits for output to leave. A command that was interrupted does not wait long for a reader that has stalled. */
export async function flushed(stream: NodeJS.WriteStream): Promise<void> {
  const written = new Promise((resolve) => stream.write("", resolve));
  await (controller ? Promise.race([written, interrupted().then(() => delay(1000))]) : written);
}

/** Ends the command because its reader has gone: cleanly, if it listens for interrupts. */
export function interrupt(): void {
  if (controller) controller.abort();
  else process.exit(0);
}
