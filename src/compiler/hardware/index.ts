import type { HardwareContext, HardwareLowering } from "../plug.js";
import { malformed } from "../read.js";
import type { Value } from "../values.js";
import { Claims } from "./claims.js";
import { refusal, timerConflict } from "./conflicts.js";
import { Devices } from "./devices.js";
import { I2C_NODES, I2C_OUTPUTS } from "./i2c.js";
import { ONBOARD_NODES, ONBOARD_OUTPUTS } from "./onboard.js";
import { PIN_NODES, PIN_OUTPUTS } from "./pins.js";
import { PULSE_NODES } from "./pulses.js";
import { PWM_OUTPUTS } from "./pwm.js";
import { PYTHON_NODES, PYTHON_OUTPUTS } from "./python.js";
import { type Kind, type Reading, Site, type Written } from "./site.js";
import { TIME_NODES } from "./time.js";
import { TIMER_NODES, TIMER_OUTPUTS } from "./timer.js";
import { UART_NODES, UART_OUTPUTS } from "./uart.js";

const NODES = {
  ...ONBOARD_NODES,
  ...PIN_NODES,
  ...PULSE_NODES,
  ...TIME_NODES,
  ...TIMER_NODES,
  ...UART_NODES,
  ...I2C_NODES,
  ...PYTHON_NODES,
};
const OUTPUTS = {
  ...ONBOARD_OUTPUTS,
  ...PIN_OUTPUTS,
  ...PWM_OUTPUTS,
  ...TIMER_OUTPUTS,
  ...UART_OUTPUTS,
  ...I2C_OUTPUTS,
  ...PYTHON_OUTPUTS,
};

/** The node operators that hardware lowers. */
export const HARDWARE_OPS: readonly string[] = Object.keys(NODES);
export const OUTPUT_KINDS: readonly string[] = Object.keys(OUTPUTS);

type Lower<Result> = (args: Value[]) => Result;

/** Sees all of a graph's hardware at once, before anything is lowered. */
export function planHardware(context: HardwareContext): HardwareLowering {
  const { model, code, columns } = context;
  const claims = new Claims();
  const devices = new Devices(code, model);

  function plan<Result>(written: Written, kind: Kind<Result>, usualArgs: number): [string, Lower<Result>] {
    const { id, name, args, src } = written;
    const [least, most] = kind.arity ?? [usualArgs, usualArgs];
    if (args.length < least || args.length > most) {
      const wanted = least === most ? least : `${least} to ${most}`;
      throw malformed(`${id} (${name}) takes ${wanted} arguments, not ${args.length}`, src);
    }
    return [id, kind.plan(new Site(written, kind.options, context, claims, devices))];
  }

  const nodes = new Map(
    context.nodes.map((node) => plan({ ...node, name: node.op }, NODES[node.op] as Kind<Reading>, 0)),
  );
  const outputs = new Map(
    context.outputs.map((output) =>
      plan({ ...output, name: output.kind }, OUTPUTS[output.kind] as Kind<string>, 1),
    ),
  );
  if (claims.refused) throw refusal(claims.refused.claim, claims.refused.obstacle, claims.granted, model);
  if (!claims.allocate(context.running)) throw timerConflict(claims.granted, model);
  context.pins.push(...claims.uses());

  return {
    node({ id }, args) {
      const { value, column } = (nodes.get(id) as Lower<Reading>)(args);
      if (column !== undefined) columns.set(id, column);
      return value;
    },
    output: ({ id }, args) => (outputs.get(id) as Lower<string>)(args),
    finish: () => devices.putSlowFirst(),
  };
}
