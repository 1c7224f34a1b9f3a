"""pyb.Servo: timer 5, in steps of 10 microseconds, with the port's 8-bit calibration."""

from virtual_facts import MISSING, divide, integer, single
from virtual_pin import Pin, by_name
from virtual_registers import ARR, PWM_MODE, timers
from virtual_soft_timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FRAME_MS = 20


def _move(timer: Any = None) -> None:
    """Servos that were never made move too, which is why one made late starts at its minimum."""
    for servo in _servos:
        if servo._width != servo._target:
            servo._target = servo._low if servo._target < servo._low else min(servo._target, servo._high)
            servo._width += divide(servo._target - servo._width, max(1, servo._frames))
            servo._frames = max(0, servo._frames - 1)
            timers[5].set_compare(servo._number, servo._width)
    if any(servo._frames for servo in _servos if servo._width != servo._target):
        _mover.init(mode=Timer.ONE_SHOT, period=FRAME_MS, callback=_move)


class Servo:
    _number: int
    _low, _high, _centre, _angle_90, _speed_100 = 64, 242, 150, 97, 70
    _width, _target, _frames = 150, 0, 0

    def __new__(cls, number: int) -> Any:
        if not 1 <= integer(number) <= 4:
            raise ValueError("Servo(%d) doesn't exist" % number)
        return _servos[number - 1]

    def __init__(self, number: int) -> None:
        self._target = self._width
        self._frames = 0
        by_name["A%d" % (number - 1)]._configure(Pin.AF_PP, 0, 2)
        registers = timers[5]
        if not registers.get(ARR):
            registers.set_base(registers.source_hz // 100000 - 1, 1999)
        registers.set_output(number, PWM_MODE, self._width)

    def _aim(self, width: int, ms: int) -> None:
        self._target = width & 0xFFFF
        self._frames = integer(ms) // FRAME_MS
        _move()

    def _scaled(self, span: int, full: int, value: Any, ms: int) -> Any:
        if value is MISSING:
            return divide((self._width - self._centre) * full, span)
        offset = single(single(span * single(value)) / full)
        self._aim(
            self._centre + (int(max(-0x80000000, min(offset, 0x7FFFFFFF))) if offset == offset else 0), ms
        )

    def angle(self, degrees: Any = MISSING, ms: int = 0) -> Any:
        return self._scaled(self._angle_90, 90, degrees, ms)

    def speed(self, percent: Any = MISSING, ms: int = 0) -> Any:
        return self._scaled(self._speed_100, 100, percent, ms)

    def pulse_width(self, us: Any = MISSING) -> Any:
        if us is MISSING:
            return 10 * self._width
        self._aim(divide(integer(us), 10), 0)

    def calibration(self, *widths: int) -> Any:
        centre = self._centre
        if not widths:
            steps = (self._low, self._high, centre, centre + self._angle_90, centre + self._speed_100)
            return tuple(10 * step for step in steps)
        if len(widths) not in (3, 5):
            raise TypeError("calibration expecting 1, 4 or 6 arguments, got %d" % (1 + len(widths)))
        given = [divide(integer(us), 10) & 255 for us in widths]
        self._low, self._high, self._centre = given[:3]
        if len(given) == 5:
            self._angle_90 = given[3] - self._centre & 255
            self._speed_100 = given[4] - self._centre & 255

    def __repr__(self) -> str:
        return "<Servo %d at %dus>" % (self._number, 10 * self._width)


_mover = Timer()
_servos = [object.__new__(Servo) for _ in range(4)]
for _index, _servo in enumerate(_servos):
    _servo._number = _index + 1
