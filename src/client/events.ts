import type { Notifications } from "../api/index.js";
import type { KabukiError } from "../common/errors.js";

export interface ClientEvents extends Notifications {
  /** The connection is back. A `board` event for each board follows. */
  connected: undefined;
  disconnected: KabukiError;
}

/** A user's callback that throws is reported as uncaught, without leaving the client half way through a step. */
export function callSafely<T>(callback: ((value: T) => void) | undefined, value: T): void {
  try {
    callback?.(value);
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

export class Events {
  readonly #listeners = new Map<string, Set<(value: never) => void>>();

  on<Name extends keyof ClientEvents>(name: Name, listener: (value: ClientEvents[Name]) => void): () => void {
    const listeners = this.#listeners.get(name) ?? new Set();
    this.#listeners.set(name, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  emit(name: string, value: unknown): void {
    for (const listener of [...(this.#listeners.get(name) ?? [])]) callSafely(listener, value as never);
  }
}
