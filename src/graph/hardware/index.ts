export {
  type I2cBus,
  type I2cDevice,
  type I2cDeviceOptions,
  type I2cFormat,
  type I2cReadOptions,
  type I2cWriteOptions,
  i2c,
} from "./i2c.js";
export { type Mpu6050, type Mpu6050Options, mpu6050 } from "./mpu6050.js";
export {
  type Accel,
  accel,
  type LedOptions,
  type Link,
  led,
  link,
  type Rtc,
  rtc,
  type SleepOptions,
  sleep,
  userSwitch,
} from "./onboard.js";
export { type Pca9685, type Pca9685Options, pca9685 } from "./pca9685.js";
export {
  analogIn,
  type DacOptions,
  type DigitalInOptions,
  type DigitalOutOptions,
  dac,
  digitalIn,
  digitalOut,
} from "./pins.js";
export {
  type EdgeCountOptions,
  type Encoder,
  edgeCount,
  encoder,
  type Ppm,
  type PpmOptions,
  type PulseIn,
  type PulseInOptions,
  ppm,
  pulseIn,
} from "./pulses.js";
export { type MotorOptions, motor, type PwmOptions, pwm, type ServoOptions, servo } from "./pwm.js";
export { type PythonDriver, type PythonDriverOptions, pythonDriver } from "./python.js";
export type { Failsafe, PinName } from "./shared.js";
export { after, every, stopwatch, type Timer, type TimerOptions, timer } from "./time.js";
export { type LineOptions, type SendOptions, type Uart, type UartOptions, uart } from "./uart.js";
