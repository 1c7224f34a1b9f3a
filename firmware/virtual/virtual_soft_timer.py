"""machine.Timer, which counts whole milliseconds in software."""

from virtual_facts import integer, parse
from virtual_host import alarm
from virtual_irq import SOFT_TIMER, dispatch, handlers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Timer:
    ONE_SHOT = 1
    PERIODIC = 2

    def __init__(self, number: int = -1, **keywords: Any) -> None:
        if integer(number) != -1:
            raise ValueError("Timer doesn't exist")
        self._irq = 0
        self._mode = Timer.ONE_SHOT
        self._ms = 0
        self._callback: Any = None
        self._hard = False
        if keywords:
            self.init(**keywords)

    def init(self, **keywords: Any) -> None:
        allowed = (("mode", 2), ("callback", self._callback), ("period", -1), ("tick_hz", 1000))
        mode, callback, period, tick_hz, hz, hard = parse(
            (), keywords, 0, *allowed, ("freq", None), ("hard", False)
        )
        self.deinit()
        ms = int(1000 / hz) if hz is not None else self._ms if period == -1 else period * 1000 // tick_hz
        if ms >= 0x40000000:
            raise ValueError("period too large")
        self._mode, self._ms, self._callback, self._hard = mode, max(1, ms), callback, bool(hard)
        if callback is not None:
            self._irq = SOFT_TIMER
            while self._irq in handlers:
                self._irq += 1
            handlers[self._irq] = self._fire
            alarm(self._irq, self._ms, self._ms if mode == Timer.PERIODIC else 0)

    def deinit(self) -> None:
        if self._irq:
            alarm(self._irq, -1, 0)
            del handlers[self._irq]
            self._irq = 0

    def _fire(self, irq: int) -> None:
        if self._mode != Timer.PERIODIC:
            self.deinit()
        if not dispatch(self._callback, self, self._hard):
            self.deinit()

    def __repr__(self) -> str:
        return "Timer(mode=%s, period=%d)" % ("PERIODIC" if self._mode == 2 else "ONE_SHOT", self._ms)
