import type { RefObject } from "preact";
import { useEffect, useState } from "preact/hooks";
import { clamp } from "../format.js";
import type { Point } from "./geometry.js";
import type { Area } from "./scene.js";

/** A point of the scene is on screen at `point * scale + (x, y)`. */
export interface Camera extends Point {
  scale: number;
}

interface Size {
  width: number;
  height: number;
}

const MARGIN = 12;
const DRAG_PX = 5;
const SCALES = { least: 0.005, readable: 0.68, fitted: 1.15, most: 2 };

export function inSight({ x, y, scale }: Camera, { width, height }: Size): Area {
  return { left: -x / scale, top: -y / scale, right: (width - x) / scale, bottom: (height - y) / scale };
}

/** Shows all of an area. Given an anchor, it stays large enough to read, and shows what fits round that. */
export function fitted({ left, top, right, bottom }: Area, { width, height }: Size, anchor?: Point): Camera {
  const whole = Math.min((width - 2 * MARGIN) / (right - left), (height - 2 * MARGIN) / (bottom - top));
  const scale = clamp(whole, anchor ? SCALES.readable : SCALES.least, SCALES.fitted);
  const place = (room: number, start: number, end: number, centre = start): number =>
    (end - start) * scale < room
      ? (room - (end + start) * scale) / 2
      : clamp(room / 2 - centre * scale, room - MARGIN - end * scale, MARGIN - start * scale);
  return { scale, x: place(width, left, right, anchor?.x), y: place(height, top, bottom, anchor?.y) };
}

export function zoomed(camera: Camera, factor: number, about: Point): Camera {
  const scale = clamp(camera.scale * factor, SCALES.least, SCALES.most);
  const ratio = scale / camera.scale;
  return { scale, x: about.x - (about.x - camera.x) * ratio, y: about.y - (about.y - camera.y) * ratio };
}

export function useSize(host: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useEffect(() => {
    const element = host.current as HTMLElement;
    const sizes = new ResizeObserver(() =>
      setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    sizes.observe(element);
    return () => sizes.disconnect();
  }, [host]);
  return size;
}

/** Drag to pan; wheel or pinch to zoom. Returns the function that stops listening. */
export function listenForGestures(
  element: HTMLElement,
  move: (change: (camera: Camera) => Camera) => void,
): () => void {
  const listening = new AbortController();
  const options = { signal: listening.signal, passive: false };
  const pointers = new Map<number, Point>();
  const local = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

  const drag = (event: PointerEvent): void => {
    const { pointerId } = event;
    const [from, to] = [pointers.get(pointerId), local(event)];
    // Capturing the pointer is also what keeps a drag from ending as a click on a node.
    if (!from || (!element.hasPointerCapture(pointerId) && distance(from, to) < DRAG_PX)) return;
    element.setPointerCapture(pointerId);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    pointers.set(pointerId, to);
    if (other) move((camera) => zoomed(camera, distance(to, other) / (distance(from, other) || 1), other));
    else move((camera) => ({ ...camera, x: camera.x + to.x - from.x, y: camera.y + to.y - from.y }));
  };
  const wheel = (event: WheelEvent): void => {
    event.preventDefault();
    const factor = 2 ** clamp(-event.deltaY / (event.ctrlKey ? 100 : 400), -0.5, 0.5);
    const about = local(event);
    move((camera) => zoomed(camera, factor, about));
  };
  const press = (event: PointerEvent): void => {
    if (event.button === 0) pointers.set(event.pointerId, local(event));
  };
  element.addEventListener("pointerdown", press, options);
  element.addEventListener("pointermove", drag, options);
  element.addEventListener("wheel", wheel, options);
  for (const end of ["pointerup", "pointercancel"] as const)
    addEventListener(end, ({ pointerId }) => pointers.delete(pointerId), options);
  return () => listening.abort();
}
