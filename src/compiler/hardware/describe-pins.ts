import type { GraphDescription, PinUse } from "../../graph/description.js";
import type { Model, Pin } from "../../models/index.js";

export interface PinDescription {
  pin: string;
  cpu: string;
  /** Its interrupt line. */
  line: number;
  /** Such as `TIM2_CH1`, `ADC0` or `UART4_TX`. */
  functions: string[];
  /** What the graph does with it, under this name or another of the same CPU pin. */
  uses: PinUse[];
}

function functionsOf(model: Model, { name, cpu, timers, adc, dac }: Pin): string[] {
  const roles = (prefix: string, pins: Record<string, string | undefined>): string[] =>
    Object.keys(pins).flatMap((role) => (pins[role] === name ? `${prefix}_${role}` : []));
  return [
    ...timers.map(
      ({ timer, channel, complementary }) => `TIM${timer}_CH${channel}${complementary ? "N" : ""}`,
    ),
    ...(adc === undefined ? [] : [`ADC${adc}`]),
    ...(dac === undefined ? [] : [`DAC${dac}`]),
    ...model.uarts.flatMap(({ id, tx, rx, rts, cts }) =>
      roles(`UART${id}`, { TX: tx, RX: rx, RTS: rts, CTS: cts }),
    ),
    ...model.i2c.flatMap(({ id, scl, sda }) => roles(`I2C${id}`, { SCL: scl, SDA: sda })),
    ...(model.accelerometer?.pins.includes(name) ? ["accelerometer"] : []),
    ...(model.switch.cpu === cpu ? ["switch"] : []),
    ...model.leds.flatMap((led) => (led.cpu === cpu ? `LED${led.id}` : [])),
  ];
}

/** Every pin of a model, with what it can do and what a graph uses it for. */
export function describePins(model: Model, description?: Pick<GraphDescription, "pins">): PinDescription[] {
  return model.pins.map((pin) => ({
    pin: pin.name,
    cpu: pin.cpu,
    line: pin.exti,
    functions: functionsOf(model, pin),
    uses: description?.pins.filter(({ cpu }) => cpu === pin.cpu) ?? [],
  }));
}
