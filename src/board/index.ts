export { createFleet } from "./fleet.js";
export type * from "./types.js";
