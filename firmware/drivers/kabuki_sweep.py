"""A timer whose frequency is a node. Its levels are the divider and the counts in a period."""

import stm
from kabuki_constants import HOLD
from kabuki_timer import Driver as Steady
from kabuki_timer import timer_address
from machine import mem32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Steady):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        super().__init__(parent, args, blob, failsafes)
        if self.timer.prescaler() != args[2] - 1:
            self.close()
            raise ValueError("a changing frequency needs the default CPU clock: undo machine.freq()")
        self.divider = args[2]
        self.counts = args[3] + 1
        self.control = timer_address(self.number, stm.TIM_CR1)
        self.events = timer_address(self.number, stm.TIM_EGR)
        self.slow_divider = args[1] * 3 // 4
        self.outputs: list[Any] = []

    def write(self) -> None:
        divider = self.level(0)
        counts = self.level(1)
        if counts != HOLD and (divider != self.divider or counts != self.counts):
            was_slow = self.slow()
            self.divider = divider
            self.counts = counts
            # With updates disabled, no period can start with only some of the new values.
            mem32[self.control] |= 2
            self.timer.prescaler(divider - 1)
            self.timer.period(counts - 1)
            for output in self.outputs:
                output.write()
            mem32[self.control] &= ~2
            if was_slow and not self.slow():
                self.begin_period()

    def slow(self) -> bool:
        """Whether new values, which wait for the period to end, could wait more than about 50 ms."""
        return self.divider > self.slow_divider

    def begin_period(self) -> None:
        mem32[self.events] = 1
