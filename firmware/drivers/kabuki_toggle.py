"""Flips a pin each time its parent timer wraps, for as long as the graph ticks. Args: as out."""

import stm
from kabuki_constants import HOLD
from kabuki_out import Driver as Out
from kabuki_timer import timer_address
from machine import mem32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Out):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        super().__init__(parent, args, blob, failsafes)
        self.parent = parent
        self.high = (failsafes[0] == 1) ^ self.invert
        self.running = False
        self.interrupts = timer_address(parent.number, stm.TIM_DIER)
        # A timer has one callback, so the first pin's serves them all.
        if not parent.toggles:
            parent.timer.callback(self.on_wrap)
        parent.toggles += (self,)

    def on_wrap(self, timer: Any) -> None:
        self.parent.lapped = True
        for toggle in self.parent.toggles:
            if toggle.running:
                toggle.high ^= 1
                toggle.pin.value(toggle.high)

    def write(self) -> None:
        self.running = True
        # If timer 5 wraps while its callback runs, pyb.Servo's handler switches the interrupt off.
        mem32[self.interrupts] |= 1

    def safe(self) -> None:
        self.running = False
        if self.level(0) != HOLD:
            self.high = self.level(0) ^ self.invert
            self.pin.value(self.high)

    def close(self) -> None:
        parent = self.parent
        parent.toggles = tuple(toggle for toggle in parent.toggles if toggle is not self)
        if not parent.toggles:
            parent.timer.callback(None)
        super().close()
