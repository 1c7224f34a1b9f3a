"""An R/C receiver's pulse train. Inputs: valid, then the channels in microseconds.

Args: pull, edge, timeout in milliseconds, then each channel's failsafe.
"""

from time import ticks_diff, ticks_ms, ticks_us

from kabuki_interrupt import Watcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Watcher):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.timeout_ms = args[2]
        self.fallback = args[3:]
        # The interrupt fills one list while a tick reads the other.
        self.filling = args[3:]
        self.whole = args[3:]
        # Below 0, the frame is spoilt, and the next one starts after a gap.
        self.channel = self.channels = -1
        self.edge_us = ticks_us()
        self.frame_ms: Any = None
        self.watch(parent, args, self.on_edge)

    def on_edge(self, line: int) -> None:
        now = ticks_us()
        width = ticks_diff(now, self.edge_us)
        self.edge_us = now
        channel = self.channel
        if not 0 <= width <= 2700:
            # A lost edge looks like a gap and shifts the channels, but it also changes how many there are.
            if channel == self.channels >= len(self.filling) and 0 < width < 100000:
                self.whole, self.filling = self.filling, self.whole
                self.frame_ms = ticks_ms()
            self.channels = channel
            self.channel = 0
        elif width < 500 or not 0 <= channel < 32:
            self.channel = -1
        else:
            if channel < len(self.filling):
                self.filling[channel] = width
            self.channel = channel + 1
        self.count_edge()

    def serve(self) -> None:
        self.take_edges()
        frame_ms = self.frame_ms
        if frame_ms is not None and ticks_diff(ticks_ms(), frame_ms) > self.timeout_ms:
            self.frame_ms = None

    def read(self) -> None:
        self.serve()
        valid = self.frame_ms is not None
        widths = self.whole if valid else self.fallback
        self.slots[self.first] = 1 if valid else 0
        for channel in range(len(widths)):
            self.slots[self.first + 1 + channel] = widths[channel]
