"""The date and time. Inputs: year, month, day, weekday, hour, minute, second, fraction of a second."""

import stm
from kabuki_device import Device
from kabuki_numbers import store_ratio
from machine import mem32
from pyb import RTC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def decimal(packed: int) -> int:
    return (packed >> 4) * 10 + (packed & 15)


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        # This waits for the clock to start. It also makes a tuple, so ticks read the registers.
        RTC().datetime()
        self.steps = (mem32[stm.RTC + stm.RTC_PRER] & 0x7FFF) + 1
        self.countdown = stm.RTC + stm.RTC_SSR
        self.time_of_day = stm.RTC + stm.RTC_TR
        self.date = stm.RTC + stm.RTC_DR

    def read(self) -> None:
        # Reading the first freezes the others, until the date has been read.
        left = mem32[self.countdown]
        time = mem32[self.time_of_day]
        date = mem32[self.date]
        slots = self.slots
        first = self.first
        slots[first] = 2000 + decimal(date >> 16 & 255)
        slots[first + 1] = decimal(date >> 8 & 31)
        slots[first + 2] = decimal(date & 63)
        slots[first + 3] = date >> 13 & 7
        slots[first + 4] = decimal(time >> 16 & 63)
        slots[first + 5] = decimal(time >> 8 & 127)
        slots[first + 6] = decimal(time & 127)
        store_ratio(self, 7, max(self.steps - 1 - left, 0), self.steps, 0)
