"""An I2C bus, for its chips. Args: bus, frequency, SCL pin, SDA pin."""

from time import sleep_us

from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from machine import I2C
from pyb import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.number, self.hertz = args[:2]
        self.pins = [pin_numbered(number) for number in args[2:]]
        # On a Pyboard D, the pull-up resistors of bus 1 hang from pins of their own.
        switched = self.number == 1 and hasattr(Pin.board, "PULL_SCL")
        self.pull_ups = [Pin(name, Pin.OUT_PP, value=1) for name in ("PULL_SCL", "PULL_SDA") if switched]
        self.begin()

    def begin(self) -> None:
        """Also needed after an error, from which MicroPython recovers by wiping the bus's timing."""
        self.free_data_line()
        # The timeout counts millisecond ticks, so a shorter one could end at once.
        self.wire = I2C(self.number, freq=self.hertz, timeout=2000)

    def free_data_line(self) -> None:
        """A chip that was cut off in the middle of a byte holds SDA low until it has had its clock pulses."""
        clock, data = self.pins
        release(data, 1)
        clock.init(Pin.OUT_OD, 1, value=1)
        for _ in range(9):
            sleep_us(5)
            if data.value():
                return
            clock.value(0)
            sleep_us(5)
            clock.value(1)

    def close(self) -> None:
        for pin in self.pins + self.pull_ups:
            release(pin, 0)
