import type { Point } from "../graph/geometry.js";

const DEAD_ZONE = 0.15;
const POLL_MS = 20;

const pastDeadZone = (axis = 0): number =>
  (Math.sign(axis) * Math.max(0, Math.abs(axis) - DEAD_ZONE)) / (1 - DEAD_ZONE) || 0;

/** The left stick of the first gamepad. It drives only once it has been seen at rest, so a stuck one never does. */
export class Stick {
  readonly #timer: ReturnType<typeof setInterval>;
  #armed: number | undefined;
  #driving = false;

  /** `moved` hears undefined when the stick comes to rest or the gamepad is lost. */
  constructor(moved: (position: Point | undefined) => void) {
    this.#timer = setInterval(() => {
      const position = this.#read();
      if (position || this.#driving) moved(position);
      this.#driving = position !== undefined;
    }, POLL_MS);
  }

  disarm(): void {
    this.#armed = undefined;
    this.#driving = false;
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #read(): Point | undefined {
    const attended = document.hasFocus() && !document.hidden;
    const pad = attended ? navigator.getGamepads?.().find((found) => found?.connected) : undefined;
    const position = { x: pastDeadZone(pad?.axes[0]), y: -pastDeadZone(pad?.axes[1]) };
    const resting = position.x === 0 && position.y === 0;
    if (resting) this.#armed = pad?.index;
    return !resting && pad?.index === this.#armed ? position : undefined;
  }
}
