"""An H-bridge. Its level is 16384 at rest, 0 in full reverse and 32768 in full forward.

Args: the PWM's period in microseconds; then the timer, its counts, pin, rest and route of each half.
With a direction pin, the second half's timer is 0.
"""

from time import sleep_us, ticks_diff, ticks_us

from kabuki_constants import HOLD
from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from kabuki_pwm import Channel
from pyb import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.period_us = args[0]
        self.counts = (args[2], args[7])
        self.speed = self.way = 0
        self.rested_us = ticks_us()
        self.direction: Any = None
        self.halves = [Channel(args[1], args[3:6], 0)]
        if args[6]:
            self.halves.append(Channel(args[6], args[8:], 0))
        else:
            self.direction = pin_numbered(args[8])
            self.rest = args[9]
            self.direction.init(Pin.OUT_PP, value=0)
        self.steer(failsafes[0])

    def pulse(self, speed: int) -> None:
        half = 1 if self.way < 0 and not self.direction else 0
        self.halves[half].channel.pulse_width(abs(speed) * self.counts[half] + 8192 >> 14)
        self.speed = speed

    def steer(self, level: int) -> bool:
        """False while a reversal waits: a timer takes a new width only when its period ends."""
        speed = level - 16384
        if level == HOLD or speed == self.speed:
            return True
        reversing = speed * self.way < 0
        if self.speed and (reversing or not speed):
            self.pulse(0)
            self.rested_us = ticks_us()
        if reversing and 0 <= ticks_diff(ticks_us(), self.rested_us) <= self.period_us:
            return False
        if speed:
            self.way = -1 if speed < 0 else 1
            if self.direction:
                self.direction.value(speed > 0)
            self.pulse(speed)
        return True

    def write(self) -> None:
        self.steer(self.level(0))

    def safe(self) -> None:
        while not self.steer(self.level(0)):
            sleep_us(self.period_us)

    def doze(self, asleep: bool) -> None:
        for half in self.halves:
            half.doze(asleep)

    def close(self) -> None:
        for half in self.halves:
            half.close()
        if self.direction:
            release(self.direction, self.rest)
