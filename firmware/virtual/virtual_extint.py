"""The interrupt lines, and their three users: ExtInt, Pin.irq and the switch."""

from virtual_facts import MISSING, MODEL, integer, parse
from virtual_host import listen
from virtual_irq import dispatch, handlers
from virtual_pin import by_name, find_pin, lookup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LINES = 23


class Line:
    def __init__(self, number: int) -> None:
        self.number = number
        self.callback: Any = None
        self.argument: Any = number
        self.pin: Any = None
        self.edges = 0
        self.hard = True

    def take(self, pin: Any, mode: int, callback: Any, argument: Any, hard: bool) -> None:
        self.enable(False)
        self.pin, self.callback, self.argument, self.hard = pin, callback, argument, hard
        self.edges = mode >> 20 & 3
        handlers[self.number] = self.fire
        self.enable(True)

    def enable(self, on: bool) -> None:
        if self.pin:
            listen(self.pin._port, self.number, self.edges if on and self.callback else 0)

    def fire(self, irq: int) -> None:
        if self.callback and not dispatch(self.callback, self.argument, self.hard):
            self.callback = None
            self.enable(False)


lines = [Line(number) for number in range(LINES)]


class ExtInt:
    IRQ_RISING = 0x10110000
    IRQ_FALLING = 0x10210000
    IRQ_RISING_FALLING = 0x10310000
    EVT_RISING = 0x10120000
    EVT_FALLING = 0x10220000
    EVT_RISING_FALLING = 0x10320000

    def __init__(self, *args: Any, **keywords: Any) -> None:
        allowed = [(name, MISSING) for name in ("pin", "mode", "pull", "callback")]
        source, mode, pull, callback = parse(args, keywords, 4, *allowed)
        pin = None if isinstance(source, int) else find_pin(source)
        number = pin._bit if pin else source
        if not pin and number < 16:
            raise ValueError("ExtInt vector %d < 16, use a Pin object" % number)
        if number >= LINES:
            raise ValueError("ExtInt vector %d >= max of %d" % (number, LINES))
        if integer(mode) >> 16 not in (0x1011, 0x1021, 0x1031, 0x1012, 0x1022, 0x1032) or mode & 0xFFFF:
            raise ValueError("invalid ExtInt Mode: %d" % mode)
        if not 0 <= integer(pull) <= 2:
            raise ValueError("invalid ExtInt Pull: %d" % pull)
        self._line = lines[number]
        if self._line.callback and callback is not None:
            raise ValueError("ExtInt vector %d is already in use" % number)
        if pin and callback is not None:
            pin._configure(0, pull)
        self._line.take(pin, mode if mode & 0x10000 else 0, callback, number, True)

    def line(self) -> int:
        return self._line.number

    def enable(self) -> None:
        self._line.enable(True)

    def disable(self) -> None:
        self._line.enable(False)

    def swint(self) -> None:
        self._line.fire(0)

    @staticmethod
    def regs() -> None:
        for line in lines:
            if line.callback:
                print("line", line.number, line.pin)

    def __repr__(self) -> str:
        return "<ExtInt line=%d>" % self._line.number


def _pin_irq(pin: Any, handler: Any, trigger: int, hard: bool) -> None:
    line = lines[pin._bit]
    if line.callback and line.argument is not pin:
        if isinstance(line.argument, int):
            raise OSError("ExtInt vector %d is already in use" % line.number)
        raise OSError("IRQ resource already taken by Pin('%s')" % line.argument.name())
    line.take(pin, integer(trigger), handler, pin, hard)


lookup["irq"] = _pin_irq

_SWITCH = MODEL["switch"]
_switch_pin = by_name[_SWITCH["cpu"]]


def prepare_switch() -> None:
    _switch_pin._configure(0, 1 if _SWITCH["pull"] == "up" else 2)


class Switch:
    def __new__(cls, *args: Any) -> Any:
        if args:
            raise TypeError("function takes 0 positional arguments but %d were given" % len(args))
        return _switch

    def value(self) -> bool:
        return _switch_pin.value() == _SWITCH["pressedLevel"]

    __call__ = value

    def callback(self, function: Any) -> None:
        """It takes the line from whoever has it, without an error."""
        prepare_switch()
        mode = ExtInt.IRQ_RISING if _SWITCH["pressedLevel"] else ExtInt.IRQ_FALLING
        number = _SWITCH["exti"]
        lines[number].take(_switch_pin, mode, function and (lambda line: function()), number, True)

    def __repr__(self) -> str:
        return "Switch()"


_switch = object.__new__(Switch)
