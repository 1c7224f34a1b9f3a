"""A digital output, or an LED. Args: pin, rest, invert, open drain."""

import stm
from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from pyb import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        number, self.rest, self.invert, open_drain = args
        self.address = getattr(stm, "GPIO" + chr(65 + (number >> 4))) + stm.GPIO_BSRR
        self.mask = 1 << (number & 15) + 16 * self.invert
        self.pin = pin_numbered(number)
        self.pin.init(Pin.OUT_OD if open_drain else Pin.OUT_PP, value=(failsafes[0] == 1) ^ self.invert)

    def register(self, port: int) -> tuple[int, int]:
        return self.address, self.mask

    def close(self) -> None:
        release(self.pin, self.rest)
