import { LIMITS, type Notifications, toJson } from "../api/index.js";

export type Message = string | Buffer;

/** A WebSocket, or an HTTP response that streams. */
export interface Sink {
  readonly unsentBytes: number;
  write(message: Message): void;
  cut(): void;
}

export function notification<Name extends keyof Notifications>(
  method: Name,
  params: Notifications[Name],
): string {
  return toJson({ jsonrpc: "2.0", method, params });
}

/** The way to one client. What waits here is bounded, however slowly the client reads. */
export class Outbox {
  readonly #sink: Sink;
  readonly #postponed = new Map<string, Message>();

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  /** Whether there is room for more, once the news that had to wait has gone out. */
  hasRoom(): boolean {
    if (this.#sink.unsentBytes > LIMITS.backlogBytes) return false;
    for (const message of this.#postponed.values()) this.#sink.write(message);
    if (this.#postponed.size > 0) this.#postponed.clear();
    return true;
  }

  /** For what must not be lost. A client that lets even these pile up is cut off. */
  send(message: Message): void {
    if (!this.hasRoom() && this.#sink.unsentBytes > LIMITS.replyBacklogBytes) this.#sink.cut();
    else this.#sink.write(message);
  }

  /** For news that outdates earlier news of its topic: a stalled client gets only the newest. */
  update(topic: string, message: Message): void {
    this.#postponed.delete(topic);
    this.#postponed.set(topic, message);
    this.hasRoom();
  }
}
