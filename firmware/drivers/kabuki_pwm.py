"""One PWM channel, for a servo too. Its level is the pulse in counts. Args: pin, rest, route.

A route is the channel less 1, plus 4 for a CHxN pin, 8 for active low and 16 times the alternate function.
"""

import stm
from kabuki_constants import HOLD
from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from kabuki_timer import timer_address
from machine import mem32
from pyb import Pin, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Channel:
    def __init__(self, timer: int, args: list[int], width: int) -> None:
        number, self.rest, self.route = args
        index = self.route & 3
        self.pin = pin_numbered(number)
        self.address = timer_address(timer, stm.TIM_CCR1 + 4 * index)
        # A CHxN pin inverts its channel. Setting a channel up again loses only callbacks, and PWM has none.
        mode = Timer.PWM_INVERTED if (self.route >> 2 ^ self.route >> 3) & 1 else Timer.PWM
        self.channel = Timer(timer).channel(index + 1, mode, pulse_width=width)
        # A new width waits for the period to end, which on a slow timer would hold a failsafe up.
        if Timer(timer).freq() < 20:
            mem32[timer_address(timer, stm.TIM_CCMR1 + 4 * (index >> 1))] &= ~(8 << 8 * (index & 1))
        self.connect(True)

    def connect(self, pulsing: bool) -> None:
        """Gives the pin to the timer, or holds it inactive."""
        if pulsing:
            self.pin.init(Pin.AF_PP, alt=self.route >> 4)
        else:
            release(self.pin, 3 + (self.route >> 3 & 1))

    def close(self) -> None:
        release(self.pin, self.rest)
        self.channel.pulse_width(0)


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.output = Channel(parent.number, args, 0 if failsafes[0] == HOLD else failsafes[0])

    def register(self, port: int) -> tuple[int, int]:
        return self.output.address, 0

    def doze(self, asleep: bool) -> None:
        self.output.connect(not asleep)

    def close(self) -> None:
        self.output.close()
