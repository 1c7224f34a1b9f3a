import type { MessagePort } from "node:worker_threads";
import type { Model } from "../models/index.js";

/** Microseconds on a clock that all threads share. */
export function nowUs(): number {
  return Number(process.hrtime.bigint()) / 1000;
}

/** What drives a pin from outside. Pins go by CPU name. */
export type Source =
  | { kind: "level"; pin: string; level: number | null }
  | { kind: "pulses"; pin: string; widthsUs: number[]; repeats: number }
  | { kind: "quadrature"; pin: string; other: string; steps: number; stepUs: number };

/** One change to the world around the chip. */
export type Change =
  | Source
  | { kind: "wire"; pin: string; other: string | null }
  | { kind: "accel"; axis: number; sum: number }
  | { kind: "uart"; bus: number; characters: number[] }
  | { kind: "cts"; bus: number; clear: boolean }
  | { kind: "i2c"; bus: number; address: number; device: I2cBehaviour | null };

export interface I2cBehaviour {
  registers: Uint8Array;
  registerBits: number;
  /** It answers to its address, but takes no byte. */
  refuses: boolean;
}

export type ToWorker =
  | { kind: "world"; changes: Change[]; ticket: number }
  | { kind: "usb"; bytes: Uint8Array }
  | { kind: "plugged" }
  | { kind: "port"; open: boolean; session: number };

/** As `machine.reset_cause()` numbers them. */
export const RESET_CAUSES = ["soft", "power", "hard", "watchdog", "deepsleep"] as const;
export type ResetCause = (typeof RESET_CAUSES)[number];

export type FileRequest = [operation: string, path: string, argument: string, offset: number];

export type FromWorker =
  | { kind: "ready" }
  | { kind: "applied"; ticket: number }
  | { kind: "usb"; bytes: Uint8Array; session: number }
  | { kind: "uart"; bus: number; characters: number[] }
  | { kind: "i2c"; bus: number; address: number; bytes: number[] }
  | { kind: "watchdog" }
  | { kind: "reset"; cause: ResetCause }
  | { kind: "file"; request: FileRequest };

/** Stands for a break among a UART's characters. */
export const BREAK = -1;

/** Indexes into `Shared.words`. */
export const Word = { doorbell: 0, answered: 1, usbUnread: 2, usbStalled: 3, asleep: 4 } as const;
/** Indexes into `Shared.times`. The RTC read `rtcUs` at `rtcSetAt`, and gains `rtcSteps` on that. */
export const Time = { watchdogAt: 0, rtcUs: 1, rtcSetAt: 2, rtcSteps: 3, rtcWeekdayShift: 4 } as const;

/** Memory that the host can read even while Python is stuck. */
export interface Shared {
  registers: Uint32Array;
  words: Int32Array;
  times: Float64Array;
}

export interface WorkerSetup {
  model: Model;
  uniqueId: number[];
  clockStartMs: number;
  resetCause: ResetCause;
  world: Change[];
  shared: Shared;
  port: MessagePort;
  /** Carries the answers to file requests, for which the worker waits. */
  answers: MessagePort;
}
