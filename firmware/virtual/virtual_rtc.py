"""pyb.RTC."""

from virtual_extint import lines
from virtual_facts import MISSING, MODEL, RESET_CAUSE, integer
from virtual_host import alarm, rtc_calibrate, rtc_field, rtc_set, rtc_steps
from virtual_irq import RTC_WAKEUP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class RTC:
    def __new__(cls) -> Any:
        return _rtc

    def init(self, datetime: Any) -> None:
        self.datetime(datetime)

    def info(self) -> int:
        return 0x30000000 if RESET_CAUSE == 1 else 0x40003

    def datetime(self, fields: Any = MISSING) -> Any:
        if fields is MISSING:
            now = [rtc_field(index) for index in range(8)]
            if MODEL["rtcSubseconds"] == "countdown":
                now[7] = 255 - now[7] * 256 // 1000000
            return tuple(now)
        if len(fields) != 8:
            raise ValueError("requested length 8 but object has length %d" % len(fields))
        year, month, day, weekday, hour, minute, second = [integer(field) for field in fields[:7]]
        rtc_set(2000 + year % 100, month, day, weekday & 7, hour * 3600 + minute * 60 + second)

    def calibration(self, steps: Any = MISSING) -> Any:
        if steps is MISSING:
            return rtc_steps()
        if not -511 <= integer(steps) <= 512:
            raise ValueError("calibration value out of range")
        rtc_calibrate(steps)

    def wakeup(self, ms: Any, callback: Any = None) -> None:
        if ms is not None and integer(ms) > 32000:
            if ms > 131072000:
                raise ValueError("wakeup value too large")
            ms -= ms % 1000
        lines[RTC_WAKEUP].take(None, 0, callback, RTC_WAKEUP, False)
        alarm(RTC_WAKEUP, -1 if ms is None else max(1, ms), max(1, ms or 0))


_rtc = object.__new__(RTC)
