"""How many ticks were skipped just before this one, which a stopwatch has to count too."""

from kabuki_constants import WRAP_MASK
from kabuki_device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.counted = 0

    def read(self) -> None:
        runtime = self.runtime
        self.slots[self.first] = runtime.overruns - self.counted & WRAP_MASK if runtime.ticks else 0
        self.counted = runtime.overruns
