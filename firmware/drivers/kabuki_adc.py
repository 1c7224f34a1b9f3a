"""An analog input, from 0 to 1. Args: pin."""

from kabuki_device import Device
from kabuki_numbers import store_scaled
from kabuki_pin import pin_numbered, release
from pyb import ADC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.pin = pin_numbered(args[0])
        self.converter = ADC(self.pin)

    def read(self) -> None:
        reading = self.converter.read()
        # reading / 4095, in 24 binary places.
        store_scaled(self, 0, reading * 4097 + (reading >> 11), -24)

    def close(self) -> None:
        release(self.pin, 0)
