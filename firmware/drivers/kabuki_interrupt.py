"""What the drivers that follow a pin's edges share. Their parent holds the pin. Args start: pull, edge."""

from kabuki_device import Device
from pyb import ExtInt, Pin, disable_irq, enable_irq

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def watch_edges(pin: Any, pull: int, edge: int, handler: Any) -> Any:
    """Edges are 0 for rising, 1 for falling and 2 for both. With no handler, it frees the line."""
    timed = pin.mode() == Pin.AF_PP
    function = pin.af()
    trigger = (ExtInt.IRQ_RISING, ExtInt.IRQ_FALLING, ExtInt.IRQ_RISING_FALLING)[edge]
    line = ExtInt(pin, trigger, pull, handler)
    # ExtInt has made the pin a plain input, but it interrupts just as well while a timer reads it.
    if timed and handler:
        pin.init(Pin.AF_PP, pull, alt=function)
    return line


class Watcher(Device):
    def watch(self, parent: Any, args: list[int], handler: Any) -> None:
        self.pin = parent.pin
        self.edges = self.served = 0
        # A fast signal leaves no time between its edges, and count_edge needs the line to shut it out.
        state = disable_irq()
        try:
            self.line = watch_edges(self.pin, args[0], args[1], handler)
        finally:
            enable_irq(state)

    def count_edge(self) -> None:
        """Edges that come faster than they can be handled would starve the graph, and its failsafes."""
        self.edges = self.edges + 1 & 0xFFFFFF
        if self.edges - self.served & 0xFFFFFF >= 4000:
            self.line.disable()

    def take_edges(self) -> int:
        edges = self.edges
        count = edges - self.served & 0xFFFFFF
        self.served = edges
        # Not only from 4000: the last edge may have come since `edges` was read.
        if count >= 3000:
            self.line.enable()
        return count

    def close(self) -> None:
        watch_edges(self.pin, 0, 0, None)
