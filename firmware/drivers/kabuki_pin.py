"""Holds a pin as an input, for the drivers that read it. Args: pin, pull, rest."""

from kabuki_device import Device
from pyb import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A Pyboard D starts with its 3V3 pin switched off, and so with no power for what is wired to it.
if hasattr(Pin.board, "EN_3V3"):
    Pin("EN_3V3", Pin.OUT_PP, value=1)


def pin_numbered(number: int) -> Any:
    """Sixteen to a port, from A0."""
    return Pin(chr(65 + (number >> 4)) + str(number & 15))


def release(pin: Any, rest: int) -> None:
    """Rests 0 to 2 leave an input with that pull. 3 and 4 leave an output, low and high, as an LED needs."""
    if rest > 2:
        pin.init(Pin.OUT_PP, value=rest - 3)
    else:
        pin.init(Pin.IN, rest)


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        number, pull, self.rest = args
        self.pin = pin_numbered(number)
        release(self.pin, pull)

    def close(self) -> None:
        release(self.pin, self.rest)
