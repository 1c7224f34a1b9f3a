"""An analog output. Its level is from 0 to 4095. Args: pin."""

from kabuki_constants import HOLD
from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from pyb import DAC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.pin = pin_numbered(args[0])
        self.converter = DAC(self.pin, bits=12)
        self.written = 0 if failsafes[0] == HOLD else failsafes[0]
        self.converter.write(self.written)

    def write(self) -> None:
        level = self.level(0)
        if level != self.written and level != HOLD:
            self.written = level
            self.converter.write(level)

    def safe(self) -> None:
        self.write()

    def close(self) -> None:
        self.converter.deinit()
        release(self.pin, 2)
