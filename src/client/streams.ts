import type { Notifications } from "../api/index.js";
import { isKabukiError, KabukiError } from "../common/errors.js";
import type { Connection } from "./connection.js";

const RETRY_MS = 500;
/** A board that is away may come back. Any other refusal of a renewed subscription is final. */
const PASSING = /^(board|link|client)\.|^api\.rate_limited$/;

/** A subscription as the client remembers it, across connections. */
export interface Stream<Data = never> {
  method: "values.subscribe" | "uart.subscribe";
  params: object;
  /** `renewed` is true for the first data over a new connection. */
  data(data: Data, renewed: boolean): void;
  ended(error: KabukiError): void;
}

interface Binding {
  id: number;
  renewed: boolean;
}

const ignore = (): void => {};

/** Keeps every subscription open on whichever connection is current. */
export class Streams {
  readonly #wanted = new Map<Stream, Binding | undefined>();
  readonly #byId = new Map<number, Stream>();
  readonly #retries = new Set<ReturnType<typeof setTimeout>>();
  #connection: Connection | undefined;

  async add(connection: Connection, stream: Stream): Promise<void> {
    this.#wanted.set(stream, undefined);
    try {
      await this.#open(connection, stream, false);
    } catch (error) {
      this.#wanted.delete(stream);
      throw error;
    }
  }

  remove(stream: Stream): void {
    const binding = this.#wanted.get(stream);
    this.#wanted.delete(stream);
    if (binding && this.#byId.delete(binding.id)) this.#unsubscribe(binding.id);
  }

  deliver(data: { subscription: number }): void {
    const stream = this.#byId.get(data.subscription);
    const binding = stream && this.#wanted.get(stream);
    if (!stream || !binding) return;
    const { renewed } = binding;
    binding.renewed = false;
    stream.data(data as never, renewed);
  }

  ended({ subscription, reason }: Notifications["subscription.ended"]): void {
    const stream = this.#byId.get(subscription);
    this.#byId.delete(subscription);
    if (stream) this.#end(stream, new KabukiError("values.ended", reason));
  }

  attach(connection: Connection): void {
    this.#connection = connection;
    for (const stream of this.#wanted.keys()) this.#renew(connection, stream);
  }

  detach(): void {
    this.#connection = undefined;
    this.#byId.clear();
    for (const stream of this.#wanted.keys()) this.#wanted.set(stream, undefined);
    for (const retry of this.#retries) clearTimeout(retry);
    this.#retries.clear();
  }

  endAll(error: KabukiError): void {
    for (const stream of this.#wanted.keys()) this.#end(stream, error);
  }

  #open(connection: Connection, stream: Stream, renewed: boolean): Promise<void> {
    return new Promise((done, reject) => {
      const resolve = (result: unknown): void => {
        const id = (result as { subscription: number }).subscription;
        if (this.#wanted.has(stream)) {
          this.#wanted.set(stream, { id, renewed });
          this.#byId.set(id, stream);
        } else {
          this.#unsubscribe(id);
        }
        done();
      };
      connection.send(stream.method, stream.params, { resolve, reject });
    });
  }

  #renew(connection: Connection, stream: Stream): void {
    this.#open(connection, stream, true).catch((error) => {
      if (!connection.alive) return;
      if (!isKabukiError(error) || !PASSING.test(error.code)) return this.#end(stream, error);
      const retry = setTimeout(() => {
        this.#retries.delete(retry);
        if (this.#wanted.has(stream)) this.#renew(connection, stream);
      }, RETRY_MS);
      this.#retries.add(retry);
    });
  }

  #end(stream: Stream, error: KabukiError): void {
    if (this.#wanted.delete(stream)) stream.ended(error);
  }

  #unsubscribe(subscription: number): void {
    this.#connection?.request("values.unsubscribe", { subscription }).catch(ignore);
  }
}
