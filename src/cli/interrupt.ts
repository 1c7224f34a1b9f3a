import { once } from "node:events";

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

/** Ends the command because its reader has gone: cleanly, if it listens for interrupts. */
export function interrupt(): void {
  if (controller) controller.abort();
  else process.exit(0);
}
