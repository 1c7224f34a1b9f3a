"""The user switch. Its interrupt catches a press that falls between two ticks."""

from time import ticks_add, ticks_diff, ticks_ms

from kabuki_device import Device
from pyb import Switch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.reset()
        self.button = Switch()
        self.button.callback(self.on_press)

    def on_press(self) -> None:
        self.pressed_ms = ticks_ms()

    def reset(self) -> None:
        self.pressed_ms: Any = None
        self.held_ms = ticks_add(ticks_ms(), -50)

    def safe(self) -> None:
        self.reset()

    def read(self) -> None:
        now = ticks_ms()
        pressed_ms = self.pressed_ms
        self.pressed_ms = None
        # Within 50 ms of being held, it is only bouncing. Long before this tick, the graph was stopped.
        down = self.button() or (
            pressed_ms is not None
            and not 0 <= ticks_diff(pressed_ms, self.held_ms) < 50
            and 0 <= ticks_diff(now, pressed_ms) <= self.runtime.graph.period_us // 1000 + 100
        )
        if down:
            self.held_ms = now
        self.slots[self.first] = 1 if down else 0

    def close(self) -> None:
        self.button.callback(None)
