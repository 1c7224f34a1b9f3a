"""Reads the level of its parent's pin. Args: invert."""

from kabuki_device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.pin = parent.pin
        self.invert = args[0]

    def read(self) -> None:
        self.slots[self.first] = self.pin.value() ^ self.invert
