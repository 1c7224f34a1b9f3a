"""An I2C bus, for its chips. Args: bus, frequency, SCL pin, SDA pin."""

from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from machine import I2C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.settings = args
        self.begin()

    def begin(self) -> None:
        """Also needed after an error, from which MicroPython recovers by wiping the bus's timing."""
        # The timeout counts millisecond ticks, so a shorter one could end at once.
        self.wire = I2C(self.settings[0], freq=self.settings[1], timeout=2000)

    def close(self) -> None:
        for number in self.settings[2:]:
            release(pin_numbered(number), 0)
