import { compile } from "../../compiler/index.js";
import type { GraphDescription, PinUse } from "../../graph/description.js";
import { loadGraph } from "../../loader/index.js";
import { type Model, modelNamed, type Pin } from "../../models/index.js";
import { print, printJson, table, warn } from "../output.js";

function functionsOf(model: Model, { name, cpu, timers, adc, dac }: Pin): string[] {
  const names = model.pins.filter((pin) => pin.cpu === cpu).map((pin) => pin.name);
  const is = (other: string | undefined): boolean => other === cpu || names.includes(other ?? "");
  const roles = <Bus extends { id: number }>(
    kind: string,
    buses: Bus[],
    lines: (keyof Bus & string)[],
  ): string[] =>
    buses.flatMap((bus) =>
      lines.filter((line) => is(bus[line] as string)).map((line) => `${kind}${bus.id}_${line.toUpperCase()}`),
    );
  return [
    ...timers.map(
      ({ timer, channel, complementary }) => `TIM${timer}_CH${channel}${complementary ? "N" : ""}`,
    ),
    ...(adc === undefined ? [] : [`ADC${adc}`]),
    ...(dac === undefined ? [] : [`DAC${dac}`]),
    ...roles("UART", model.uarts, ["tx", "rx", "rts", "cts"]),
    ...roles("I2C", model.i2c, ["scl", "sda"]),
    ...model.leds.filter((led) => led.cpu === cpu).map(({ id }) => `LED${id}`),
    ...(model.switch.cpu === cpu ? ["switch"] : []),
    ...(model.accelerometer?.pins.some(is) ? ["accel"] : []),
    ...names.filter((other) => other !== name).map((other) => `same as ${other}`),
  ];
}

function describeUse({ use, timer, channel, owner }: PinUse, { nodes, outputs }: GraphDescription): string {
  const src = [...nodes, ...outputs].find(({ id }) => id === owner)?.src;
  const route = timer === undefined ? "" : ` on TIM${timer}${channel === undefined ? "" : `_CH${channel}`}`;
  return `${use}${route}${src ? ` (${src.file}:${src.line})` : ""}`;
}

export async function run(
  path: string | undefined,
  flags: { model?: string; json?: boolean },
): Promise<void> {
  const model = modelNamed(flags.model);
  const compiled = path === undefined ? undefined : compile((await loadGraph(path)).graph, { model });
  for (const warning of compiled?.warnings ?? []) warn(warning);
  const graph = compiled?.description;
  const uses = graph?.pins ?? [];

  // An LED's pin is on no header, and is listed once a graph uses it.
  const inner = uses.filter(({ cpu }) => !model.pins.some((pin) => pin.cpu === cpu));
  const innerPins = new Map(
    inner.map(({ pin: name, cpu }): [string, Pin] => [
      cpu,
      { name, cpu, exti: Number(cpu.slice(1)), timers: [] },
    ]),
  );
  const pins = [...model.pins, ...innerPins.values()].map((pin) => ({
    pin: pin.name,
    cpu: pin.cpu,
    interrupt: pin.exti,
    functions: functionsOf(model, pin),
    uses: uses.filter(({ cpu }) => cpu === pin.cpu),
  }));
  if (flags.json) return printJson(pins);

  const rows = pins.map(({ pin, cpu, interrupt, functions, uses }) => [
    pin,
    cpu,
    String(interrupt),
    ...(graph ? [uses.map((use) => describeUse(use, graph)).join(", ") || "-"] : []),
    functions.join(", "),
  ]);
  print(
    table([["PIN", "CPU", "IRQ", ...(graph ? ["USED BY"] : []), `FUNCTIONS ON ${model.name}`], ...rows]).join(
      "\n",
    ),
  );
}
