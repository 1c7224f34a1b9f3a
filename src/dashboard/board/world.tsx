import type { JSX } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { useLetGo, whileHeld } from "../controls/letting-go.js";
import { type Description, formatValue, type Values } from "../format.js";
import { Switch } from "../shell/parts.js";
import { Slider } from "../shell/slider.js";
import { useObserved } from "../state/observable.js";
import type { BoardView } from "../state/view.js";
import { type Observed, wiresOf } from "./pins.js";

/** About 1 g either way, as the accelerometer's nodes read it. */
const TILT = { min: -90, max: 90, step: 1 };
const PPM = { min: 1000, max: 2000, step: 10, centre: 1500, channels: 8 };
const ENCODER_STEPS = 4;

interface DialProps {
  label: string;
  min: number;
  max: number;
  step?: number;
  /** What the board reports, if it does. */
  reported: number | undefined;
  change(value: number): void;
}

/** Follows the hand while it has the focus, and otherwise the board. */
function Dial({ label, reported, change, ...range }: DialProps): JSX.Element {
  const [own, setOwn] = useState<number | undefined>(undefined);
  const value = own ?? reported ?? 0;
  const moved = (to: number): boolean => {
    setOwn(to);
    change(to);
    return true;
  };
  return (
    <li>
      <span>{label}</span>
      <Slider
        {...range}
        label={label}
        value={value}
        change={moved}
        handlers={{ onBlur: () => reported !== undefined && setOwn(undefined) }}
      />
      <span class="value">{formatValue(value)}</span>
    </li>
  );
}

interface WorldProps {
  view: BoardView;
  description: Description;
  values: Values;
  observed: Observed;
}

/** The simulated world round a virtual board: its switch, its tilt, and whatever the graph reads from pins. */
export function World({ view, description, values, observed }: WorldProps): JSX.Element {
  const { app, client, id: board } = view;
  const [mayControl, locked] = [useObserved(app.mayControl), useObserved(app.locked)];
  const id = useId();
  const set = (settings: Record<string, unknown>): void =>
    void client.call("virtual.set", { board, values: settings }).catch(app.report);
  const read = (input: string): number | undefined => {
    const value = values[description.nodes.find((node) => node.input === input)?.id ?? ""];
    return value === undefined ? undefined : Number(value);
  };
  const pressed = useRef(false);
  const press = (down: boolean): void => {
    if (down !== pressed.current) set({ switch: down });
    pressed.current = down;
  };
  useLetGo(view, () => press(false));
  const widths = useRef<number[]>([]).current;

  const wires = wiresOf(description);
  const rows = wires.flatMap(({ pin, use, owner }): JSX.Element | JSX.Element[] => {
    const level = observed[pin]?.level;
    if (use === "analogIn")
      return (
        <Dial key={pin} label={pin} min={0} max={1} reported={level} change={(to) => set({ [pin]: to })} />
      );
    if (use === "pulseIn" || use === "edgeCount") {
      const change = (hz: number): void => set({ [pin]: hz > 0 ? { hz } : 0 });
      return <Dial key={pin} label={`${pin} Hz`} min={0} max={1000} reported={undefined} change={change} />;
    }
    if (use === "ppm") {
      return description.nodes.flatMap(({ input }) => {
        if (!input?.startsWith(`${pin}.channel`)) return [];
        const channel = Number(input.slice(`${pin}.channel`.length));
        const change = (us: number): void => {
          widths[channel] = us;
          const length = Math.max(PPM.channels, widths.length);
          set({ [pin]: { ppm: Array.from({ length }, (_, index) => widths[index] ?? PPM.centre) } });
        };
        const { min, max, step } = PPM;
        return (
          <Dial
            key={input}
            label={`${pin} ch ${channel}`}
            {...{ min, max, step, change }}
            reported={read(input)}
          />
        );
      });
    }
    const [first, second] = wires.filter((wire) => wire.owner === owner);
    if (use === "encoder" && second && first?.pin === pin) {
      const turn = (steps: number, label: string): JSX.Element => (
        <button
          type="button"
          class="button"
          onClick={() => set({ [pin]: { quadrature: second.pin, steps } })}
        >
          {label}
        </button>
      );
      return (
        <li key={pin}>
          <span>{`${pin}, ${second.pin}`}</span>
          <span class="buttons">
            {turn(-ENCODER_STEPS, "−1 cycle")}
            {turn(ENCODER_STEPS, "+1 cycle")}
          </span>
        </li>
      );
    }
    if (use !== "digitalIn") return [];
    return (
      <li key={pin}>
        <label for={id + pin}>{pin}</label>
        <Switch id={id + pin} on={(level ?? 0) >= 0.5} change={(on) => set({ [pin]: on })} />
      </li>
    );
  });
  const axes = ["x", "y", "z"].filter((axis) => axis !== "z" || read("accel.z") !== undefined);
  const tilts = description.model.startsWith("PYBD") ? [] : axes;
  return (
    <fieldset class="world" disabled={!mayControl || locked} aria-label="The virtual board's world">
      <ul>
        {tilts.map((axis) => (
          <Dial
            key={axis}
            label={`Tilt ${axis}`}
            {...TILT}
            reported={read(`accel.${axis}`)}
            change={(to) => set({ [`accel.${axis}`]: to })}
          />
        ))}
        {rows}
      </ul>
      <button
        type="button"
        class="button held"
        {...whileHeld(
          () => press(true),
          () => press(false),
        )}
      >
        Press the user switch
      </button>
    </fieldset>
  );
}
