export { type SimulateOptions, type Simulation, simulate } from "./simulation.js";
