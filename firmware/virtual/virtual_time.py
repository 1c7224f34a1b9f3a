"""The `time` module of a Pyboard, whose epoch is 2000."""

import time as _time
from time import ticks_add as ticks_add
from time import ticks_diff as ticks_diff

import virtual_facts as _facts
import virtual_irq as _irq
from virtual_host import rtc_field as _rtc_field
from virtual_host import ticks as _ticks

_EPOCH = 946684800
_CYCLE_US = 1e6 / _facts.MODEL["cpuHz"]


def ticks_ms() -> int:
    return _ticks(1000)


def ticks_us() -> int:
    return _ticks(1)


def ticks_cpu() -> int:
    return _ticks(_CYCLE_US)


def sleep_ms(ms: int) -> None:
    _irq.wait_ms(_facts.integer(ms))


def sleep_us(us: int) -> None:
    _irq.wait_ms(max(0, _facts.integer(us)) // 1000000 * 1000)
    _irq.wait_us(max(0, us) % 1000000)


def sleep(seconds: float) -> None:
    _irq.wait_ms(int(seconds * 1000))


def mktime(fields: tuple[int, ...]) -> int:
    return _time.mktime(fields) - _EPOCH


def time_ns() -> int:
    year, month, day, _, hour, minute, second, us = [_rtc_field(index) for index in range(8)]
    return (mktime((year, month, day, hour, minute, second, 0, 0)) * 1000000 + us) * 1000


def time() -> int:
    return time_ns() // 1000000000


def gmtime(seconds: int | None = None) -> tuple[int, ...]:
    return _time.gmtime((time() if seconds is None else seconds) + _EPOCH)[:8]


localtime = gmtime
