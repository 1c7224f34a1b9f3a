"""Stops the board's clocks after a tick on which its port is 1. Its parent holds the pin that wakes it.

Args: milliseconds to sleep (0 for no limit), pull, edge.
"""

from time import ticks_diff, ticks_ms

import pyb
from kabuki_device import Device
from kabuki_interrupt import watch_edges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def on_wake(line: int) -> None:
    pass


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.pin = parent and parent.pin
        self.wake_ms, self.pull, self.edge = args
        self.opened_ms: Any = ticks_ms()

    def serve(self) -> None:
        runtime = self.runtime
        # USB is dead in sleep, so a stored graph first gives a daemon time to attach.
        if self.opened_ms is not None:
            if runtime.link.session is None and ticks_diff(ticks_ms(), self.opened_ms) < 5000:
                return
            self.opened_ms = None
        if self.level(0) != 1 or runtime.link.attached:
            return
        if runtime.watchdog:
            raise ValueError("cannot sleep: an earlier graph started the watchdog, which runs until a reset")
        # This clears the port too, so at least one tick runs between two sleeps.
        runtime.graph.safe()
        self.tell(True)
        try:
            self.sleep()
        finally:
            self.tell(False)
        runtime.graph.list_work()

    def tell(self, asleep: bool) -> None:
        for part in self.runtime.graph.parts:
            part.device.doze(asleep)

    def sleep(self) -> None:
        line = None
        if self.pin:
            try:
                line = watch_edges(self.pin, self.pull, self.edge, on_wake)
            except ValueError:
                pass  # Another node has this pin's interrupt, which wakes the board just as well.
        if self.wake_ms:
            pyb.RTC().wakeup(self.wake_ms)
        pyb.stop()
        if self.wake_ms:
            pyb.RTC().wakeup(None)
        if line:
            watch_edges(self.pin, 0, 0, None)
