import type { Model, Pin } from "../../models/index.js";
import type { Builder, DeviceSettings } from "../builder.js";
import type { DevicePlan, Input } from "../values.js";
import type { TimerPlacement } from "./claims.js";
import { timerArgs, timerNumbered } from "./timebase.js";

const PULL_UP = 1;
const PULL_DOWN = 2;
const OUTPUT_LOW = 3;

/** Devices are made safe in reverse order, so those that may wait come first, and no motor waits for them. */
const SLOW_DRIVERS = ["uart", "fields", "send", "python", "i2c", "chip", "fetch", "put"];

/** As the firmware numbers pins: sixteen to a port, from A0. */
export function pinNumber({ cpu }: Pin): number {
  return (cpu.charCodeAt(0) - 65) * 16 + Number(cpu.slice(1));
}

/** Makes each device once, however many nodes use it. */
export class Devices {
  readonly #code: Builder;
  readonly #model: Model;
  readonly #made = new Map<DevicePlan | null, Map<string, DevicePlan>>();

  constructor(code: Builder, model: Model) {
    [this.#code, this.#model] = [code, model];
  }

  /** `setUp` is called only for a new device. `inputs` of them are made at once. */
  shared(settings: DeviceSettings, inputs = 0, setUp?: (device: DevicePlan) => void): DevicePlan {
    const { driver, parent = null, args = [], blob = [] } = settings;
    const siblings = this.#made.get(parent) ?? new Map<string, DevicePlan>();
    this.#made.set(parent, siblings);
    const key = `${driver} ${args} ${Buffer.from(blob).toString("latin1")}`;
    const known = siblings.get(key);
    if (known) return known;
    const device = this.#code.device(settings);
    siblings.set(key, device);
    for (let count = 0; count < inputs; count++) this.#code.input(device);
    setUp?.(device);
    return device;
  }

  /** One of the inputs of a device that has `count`. */
  input(settings: DeviceSettings, index = 0, count = 1): Input {
    return this.shared(settings, count).inputs[index] as Input;
  }

  /** Holds a pin as an input, for all that read it. */
  inputPin(pin: Pin, pull: number): DevicePlan {
    return this.shared({ driver: "pin", args: [pinNumber(pin), pull, this.restOf(pin)] });
  }

  timer(placement: TimerPlacement, driver = "timer", setUp?: (device: DevicePlan) => void): DevicePlan {
    const timer = timerNumbered(this.#model, placement.timer);
    if (!timer) throw new RangeError(`The model routes a pin to timer ${placement.timer}, which it lacks.`);
    return this.shared({ driver, args: timerArgs(timer, placement) }, 0, setUp);
  }

  /**
   * How the firmware leaves a pin that it gives up: an LED dark, the switch readable, and an output pulled
   * toward its inactive level, so that a motor driver's input does not float.
   */
  restOf({ cpu }: Pin, inactive?: "low" | "high"): number {
    const { leds, switch: button } = this.#model;
    const led = leds.find((own) => own.cpu === cpu);
    if (led) return OUTPUT_LOW + Number(led.activeLow);
    if (button.cpu === cpu) return button.pull === "up" ? PULL_UP : PULL_DOWN;
    return inactive === undefined ? 0 : inactive === "high" ? PULL_UP : PULL_DOWN;
  }

  putSlowFirst(): void {
    const rank = ({ driver }: DevicePlan): number => {
      const place = SLOW_DRIVERS.indexOf(driver);
      return place < 0 ? SLOW_DRIVERS.length : place;
    };
    this.#code.devices.sort((a, b) => rank(a) - rank(b));
  }
}
