"""A quadrature encoder on channels 1 and 2 of a timer. Inputs: position, speed.

Args: timer, pull, 1 or -1 for the direction; then each pin and its alternate function.
"""

from time import ticks_diff, ticks_us

import stm
from kabuki_device import Device
from kabuki_numbers import Tally, store_ratio
from kabuki_pin import pin_numbered, release
from kabuki_timer import timer_address
from machine import mem32
from pyb import Pin, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.pull = args[1]
        self.way = args[2]
        self.timer = Timer(args[0])
        self.pins = (pin_numbered(args[3]), pin_numbered(args[5]))
        self.pins[0].init(Pin.AF_PP, self.pull, alt=args[4])
        self.pins[1].init(Pin.AF_PP, self.pull, alt=args[6])
        self.slave_mode = timer_address(args[0], stm.TIM_SMCR)
        self.timer.deinit()
        self.timer.init(prescaler=0, period=0xFFFF)
        self.timer.channel(1, Timer.ENC_AB)
        self.position = Tally()
        self.reset()

    def reset(self) -> None:
        self.counted = self.timer.counter()
        self.moved = 0
        self.read_us = ticks_us()
        self.position.reset()

    def serve(self) -> None:
        """Follows the counter between ticks too, so that it never gets half a lap ahead."""
        count = self.timer.counter()
        if count != self.counted:
            step = ((count - self.counted + 0x8000 & 0xFFFF) - 0x8000) * self.way
            self.counted = count
            self.moved += step
            self.position.add(step)

    def read(self) -> None:
        self.serve()
        now = ticks_us()
        took = ticks_diff(now, self.read_us)
        moved = self.moved if 0 < took < 0x2000000 else 0
        self.moved = 0
        self.read_us = now
        self.position.store(self)
        # A million is 15625 * 2**6.
        power = 6
        while abs(moved) > 0xFFFF:
            moved >>= 1
            power += 1
        store_ratio(self, 1, moved * 15625, max(took, 1), power)

    def close(self) -> None:
        for pin in self.pins:
            release(pin, self.pull)
        # Neither deinit nor init undoes this, and the timer's next user would find it clocked by the pins.
        mem32[self.slave_mode] = 0
        self.timer.deinit()
