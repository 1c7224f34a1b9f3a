"""A timer's count, and whether it has wrapped since the last tick. A port, if any, zeroes the count."""

import stm
from kabuki_device import Device
from kabuki_timer import timer_address
from machine import mem32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.parent = parent
        self.status = timer_address(parent.number, stm.TIM_SR)
        self.zeroes = bool(failsafes)
        # Starting a timer raises its update flag.
        self.wrapped()

    def wrapped(self) -> int:
        # An interrupt on the timer clears the flag, and leaves word in `lapped`.
        if mem32[self.status] & 1 or self.parent.lapped:
            mem32[self.status] = 0xFFFE
            self.parent.lapped = False
            return 1
        return 0

    def read(self) -> None:
        self.slots[self.first + 1] = self.wrapped()
        self.slots[self.first] = self.parent.timer.counter()

    def write(self) -> None:
        if self.zeroes and self.level(0):
            self.parent.timer.counter(0)
