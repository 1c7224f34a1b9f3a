const GPIO_A = 0x4002_0000;
const GPIO_STRIDE = 0x400;
const GPIO_BSRR = 0x18;
const TIM_CCR1 = 0x34;

/**
 * The address and mask of each port, as the drivers' `register` gives them on a board. The ports of other
 * drivers have no register.
 * @param {import("../../src/bytecode/index.js").Program} program
 * @param {import("../../src/models/index.js").Model} model
 * @returns {[address: number, mask: number][]}
 */
export function registersOf({ devices }, model) {
  return devices.flatMap(({ driver, parent, args, ports }) =>
    ports.map(() => {
      if (driver === "out") {
        const [pin, , invert] = args;
        return [GPIO_A + GPIO_STRIDE * (pin >> 4) + GPIO_BSRR, 2 ** ((pin & 15) + 16 * invert)];
      }
      if (driver !== "pwm" && driver !== "dim") return [0, 0];
      const { base } = model.timers.find(({ id }) => id === devices[parent].args[0]);
      return [base + TIM_CCR1 + 4 * (args[2] & 3), 0];
    }),
  );
}
