import { useLayoutEffect, useRef } from "preact/hooks";
import type { BoardView } from "../state/view.js";

/**
 * Calls back whenever the hand may have left a control without saying so, or the control has lost its meaning.
 * It listens directly, since a hidden or busy page may not render for a long time.
 */
export function useLetGo(view: BoardView, letGo: () => void): void {
  const latest = useRef(letGo);
  latest.current = letGo;
  useLayoutEffect(() => {
    const call = (): void => latest.current();
    const listening = new AbortController();
    const { signal } = listening;
    for (const name of ["blur", "pagehide"]) addEventListener(name, call, { signal });
    document.addEventListener("visibilitychange", call, { signal });
    const undo = [view.app.letGo, view.adjustable, view.live, view.description].map((source) =>
      source.listen(call),
    );
    return () => {
      listening.abort();
      for (const step of undo) step();
      call();
    };
  }, [view]);
}

const PRESS_KEYS = [" ", "Enter"];

/** Handlers for a button that is on only while it is held, by pointer or by key. */
export function whileHeld(press: () => void, release: () => void) {
  return {
    onPointerDown(event: PointerEvent): void {
      const button = event.currentTarget as HTMLElement;
      if (event.button !== 0 || button.matches(":disabled")) return;
      button.setPointerCapture(event.pointerId);
      press();
    },
    onKeyDown({ key, repeat }: KeyboardEvent): void {
      if (PRESS_KEYS.includes(key) && !repeat) press();
    },
    onContextMenu: (event: Event): void => event.preventDefault(),
    onPointerUp: release,
    onPointerCancel: release,
    onLostPointerCapture: release,
    onKeyUp: release,
    onBlur: release,
  };
}
