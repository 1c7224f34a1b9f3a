/** An open byte stream to one board. */
export interface Transport {
  /** Queues bytes. It never throws: a failure arrives as `closed`. */
  write(bytes: Uint8Array): void;
  /** Lets go of the port once queued bytes have left, or after a short wait. `closed` is not called. */
  close(): Promise<void>;
}

export interface TransportListener {
  data(bytes: Uint8Array): void;
  /** The stream ended from the other side. Called at most once. */
  closed(reason: string): void;
}

/** A way to reach one board, which may be tried again and again: a serial port, or a virtual board. */
export interface Connector {
  /** What to call the port in messages: a device path, or `virtual-1`. */
  readonly port: string;
  /** The board's serial number, where the port tells it before it is opened. */
  readonly serial?: string;
  /** Rejects with the code `link.port_missing`, `link.port_busy`, `link.port_forbidden` or `link.port_failed`. */
  open(listener: TransportListener): Promise<Transport>;
}
