import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { clamp, type Param, type Values } from "../format.js";
import type { Point } from "../graph/geometry.js";
import { Panel } from "../shell/parts.js";
import { useObserved } from "../state/observable.js";
import type { BoardView } from "../state/view.js";
import { type Axis, canBeAxis, guessAxes, restOf, valueAt } from "./axes.js";
import { Stick } from "./gamepad.js";
import { useLetGo } from "./letting-go.js";
import { Sender } from "./sender.js";

const KEYS = {
  right: ["ArrowRight", "KeyD"],
  left: ["ArrowLeft", "KeyA"],
  up: ["ArrowUp", "KeyW"],
  down: ["ArrowDown", "KeyS"],
};
/** The part of the pad's half-width that the knob's centre can reach. */
const REACH = 0.72;

/** Keeps a right-to-left name from reordering the numbers round it. */
const isolated = (name: string): string => `\u2068${name}\u2069`;

interface Hand {
  keys: Set<string>;
  /** With where the pad was when it was pressed, so that a banner that shifts the page does not steer. */
  pointer?: { id: number; pad: DOMRect };
  stick?: Stick;
}

function Surface({ view, x, y }: { view: BoardView; x: Axis | undefined; y: Axis | undefined }): JSX.Element {
  const axes = [x, y].filter((axis) => axis !== undefined);
  const [adjustable, live] = [useObserved(view.adjustable), useObserved(view.live)];
  const [knob, setKnob] = useState<Point | undefined>(undefined);
  const [sender] = useState(() => new Sender(view.board, view.app.report));
  const hand = useRef<Hand>({ keys: new Set() }).current;
  const usable = (): boolean => view.adjustable.value && view.live.value && axes.length > 0;

  const move = (to: Point | undefined): void => {
    if (!to || !usable()) {
      sender.release(Object.fromEntries(axes.map((axis) => [axis.name, restOf(axis)])));
      setKnob(undefined);
      return;
    }
    const values: Values = Object.fromEntries(
      axes.map((axis) => [axis.name, valueAt(axis, axis === x ? to.x : to.y)]),
    );
    sender.hold(values, Math.min(...axes.map(({ timeoutMs }) => timeoutMs ?? Number.POSITIVE_INFINITY)));
    setKnob({ x: x ? to.x : 0, y: y ? to.y : 0 });
  };
  const letGo = (): void => {
    hand.pointer = undefined;
    hand.keys.clear();
    hand.stick?.disarm();
    move(undefined);
  };
  useLetGo(view, letGo);
  // Once only: other axes make another Surface.
  useEffect(() => {
    const stick = new Stick((to) => hand.pointer === undefined && hand.keys.size === 0 && move(to));
    hand.stick = stick;
    return () => stick.close();
  }, []);

  const point = (event: PointerEvent): void => {
    if (event.pointerId !== hand.pointer?.id) return;
    // With a second mouse button down, the first one's release comes only as a move.
    if ((event.buttons & 1) === 0) {
      letGo();
      return;
    }
    const { left, top, width, height } = hand.pointer.pad;
    const along = (offset: number, length: number): number =>
      clamp(((2 * offset) / length - 1) / REACH, -1, 1);
    move({ x: along(event.clientX - left, width), y: -along(event.clientY - top, height) });
  };
  const lift = (event: PointerEvent): void => void (event.pointerId === hand.pointer?.id && letGo());
  const steer = (): void => {
    const down = (codes: string[]): number => Number(codes.some((code) => hand.keys.has(code)));
    const to = { x: down(KEYS.right) - down(KEYS.left), y: down(KEYS.up) - down(KEYS.down) };
    move(hand.keys.size > 0 ? to : undefined);
  };
  return (
    <button
      type="button"
      class={knob ? "pad active" : "pad"}
      aria-label="Drive pad. Hold the arrow keys to drive."
      aria-disabled={!adjustable || !live || axes.length === 0}
      onPointerDown={(event) => {
        if (event.button !== 0 || hand.pointer !== undefined || !usable()) return;
        hand.pointer = { id: event.pointerId, pad: event.currentTarget.getBoundingClientRect() };
        event.currentTarget.setPointerCapture(event.pointerId);
        point(event);
      }}
      onPointerMove={point}
      onPointerUp={lift}
      onPointerCancel={lift}
      onLostPointerCapture={lift}
      onContextMenu={(event) => event.preventDefault()}
      onBlur={() => hand.keys.size > 0 && letGo()}
      onKeyDown={(event) => {
        // With Meta down, a Mac reports no key's release.
        if (event.metaKey || event.ctrlKey || event.altKey) return letGo();
        if (!Object.values(KEYS).flat().includes(event.code)) return;
        event.preventDefault();
        if (event.repeat || !usable()) return;
        hand.keys.add(event.code);
        steer();
      }}
      onKeyUp={({ code }) => hand.keys.delete(code) && steer()}
    >
      <span
        class="knob"
        style={{ left: `${50 + 50 * REACH * (knob?.x ?? 0)}%`, top: `${50 - 50 * REACH * (knob?.y ?? 0)}%` }}
      />
    </button>
  );
}

export function PadPanel({
  view,
  params,
}: {
  view: BoardView;
  params: readonly Param[];
}): JSX.Element | null {
  const axes = params.filter(canBeAxis);
  const [picked, setPicked] = useState<{ x?: string; y?: string } | undefined>(undefined);
  if (axes.length === 0) return null;
  const names = picked ?? guessAxes(axes);
  const [x, y] = [names.x, names.y].map((name) => axes.find((axis) => axis.name === name));
  const driven = [y, x].filter((axis) => axis !== undefined);
  const rests = driven.map((axis) => `${isolated(axis.name)} = ${restOf(axis)}`);
  const untimed = driven.flatMap((axis) => (axis.timeoutMs === undefined ? isolated(axis.name) : []));
  const picker = (
    key: "x" | "y",
    label: string,
    own: Axis | undefined,
    other: Axis | undefined,
  ): JSX.Element => (
    <label>
      <span class="hint">{label}</span>
      <select
        value={own?.name ?? ""}
        onChange={(event) => setPicked({ ...names, [key]: event.currentTarget.value })}
      >
        <option value="">nothing</option>
        {axes.map((axis) => (
          <option key={axis.name} value={axis.name} disabled={axis === other}>
            {axis.name}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <Panel name="drive" title="Drive" note="touch, arrow keys or gamepad">
      <div class="driving">
        <Surface key={JSON.stringify([x, y])} view={view} x={x} y={y} />
        <div class="axes">
          {picker("y", "Up, down", y, x)}
          {picker("x", "Left, right", x, y)}
          <p class="hint">
            {rests.length > 0 && `Lets go to ${rests.join(", ")}. `}
            {untimed.length > 0 && (
              <>
                With no <code>timeoutMs</code>, {untimed.join(" and ")} will not let go if the link is lost.
              </>
            )}
          </p>
        </div>
      </div>
    </Panel>
  );
}
