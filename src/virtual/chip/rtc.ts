import { nowUs, Time } from "../between-threads.js";
import type { Block } from "./chip.js";

const EPOCH_MS = Date.UTC(2000, 0, 1);
const UNSET_MS = Date.UTC(2015, 0, 1);
const GAIN_PER_STEP = 2 ** -20;

/** The calendar. It lives in shared memory, so it runs on through a reset. */
export class Rtc {
  constructor(private readonly times: Float64Array) {}

  /** Microseconds since 2000. */
  get us(): number {
    const elapsed = nowUs() - (this.times[Time.rtcSetAt] ?? 0);
    return (this.times[Time.rtcUs] ?? 0) + elapsed * (1 + this.steps * GAIN_PER_STEP);
  }

  set us(us: number) {
    this.times[Time.rtcUs] = us;
    this.times[Time.rtcSetAt] = nowUs();
  }

  get date(): Date {
    return new Date(EPOCH_MS + this.us / 1000);
  }

  /** The chip counts weekdays on from whichever it is given, 1 being Monday. */
  set(ms: number, weekday?: number): void {
    this.us = (ms - EPOCH_MS) * 1000;
    this.times[Time.rtcWeekdayShift] = weekday === undefined ? 0 : weekday - new Date(ms).getUTCDay();
  }

  /** Year, month, day, weekday, hour, minute, second and microsecond. */
  fields(): number[] {
    const us = Math.floor(this.us);
    const date = new Date(EPOCH_MS + Math.floor(us / 1000));
    const weekday = ((date.getUTCDay() + (this.times[Time.rtcWeekdayShift] ?? 0) + 13) % 7) + 1;
    const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), weekday];
    return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), us % 1e6];
  }

  get steps(): number {
    return this.times[Time.rtcSteps] ?? 0;
  }

  calibrate(steps: number): void {
    const { us } = this;
    this.times[Time.rtcSteps] = steps;
    this.us = us;
  }

  /** As after a loss of power with no backup battery. */
  clear(): void {
    this.calibrate(0);
    this.set(UNSET_MS);
  }
}

export const RTC_START = 0x2800;
const Register = { time: 0, date: 1, prescalers: 4, subseconds: 10 } as const;

/** Packs numbers as two decimal digits each, the last in the lowest byte. */
function packed(...numbers: number[]): number {
  return numbers.reduce((word, number) => (word << 8) | (Math.floor(number / 10) << 4) | (number % 10), 0);
}

/** The calendar as registers. Reading the subseconds or the time holds the rest until the date is read. */
export class RtcRegisters implements Block {
  #held: number[] | undefined;

  constructor(
    private readonly rtc: Rtc,
    private readonly stepsPerSecond: number,
  ) {}

  read(register: number): number {
    const steps = this.stepsPerSecond;
    if (register === Register.prescalers) return ((32768 / steps - 1) << 16) | (steps - 1);
    if (register === Register.subseconds) this.#held = undefined;
    this.#held ??= this.rtc.fields();
    const [year = 0, month = 0, day = 0, weekday = 0, hour = 0, minute = 0, second = 0, us = 0] = this.#held;
    if (register === Register.subseconds) return steps - 1 - Math.floor((us * steps) / 1e6);
    if (register === Register.time) return packed(hour, minute, second);
    this.#held = undefined;
    return register === Register.date ? packed(year % 100, month, day) | (weekday << 13) : 0;
  }

  /** They are write-protected. */
  write(): void {}
}
