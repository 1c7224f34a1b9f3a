"""pyb.LED. Dimming one takes over its timer."""

from virtual_facts import MISSING, MODEL, integer
from virtual_pin import ODR, Pin, by_name
from virtual_registers import PWM_MODE, timers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

TOP = 9999


class LED:
    _spec: Any
    _pin: Any
    _dimmed = False

    def __new__(cls, number: int) -> Any:
        if not 1 <= integer(number) <= len(leds):
            raise ValueError("LED(%d) doesn't exist" % number)
        return leds[number - 1]

    def _switch(self, lit: bool) -> None:
        self._pin.value(lit != self._spec["activeLow"])
        if self._dimmed:
            self._pin._configure(Pin.OUT)
            self._dimmed = False

    def on(self) -> None:
        self._switch(True)

    def off(self) -> None:
        self._switch(False)

    def toggle(self) -> None:
        self._switch(not (self._dimmed or self.intensity()))

    def intensity(self, level: Any = MISSING) -> Any:
        pwm = self._spec["pwm"]
        if level is MISSING:
            if self._dimmed:
                return min(255, (timers[pwm["timer"]].compare(pwm["channel"]) * 255 + TOP - 1) // TOP)
            return 255 if self._pin._field(ODR, 1) != self._spec["activeLow"] else 0
        if not (0 < integer(level) < 255 and pwm):
            return self._switch(level > 0)
        registers = timers[pwm["timer"]]
        if not self._dimmed:
            self._dimmed = True
            self._pin._configure(Pin.AF_PP, 0, pwm["af"])
            registers.set_base(registers.source_hz // 1000000 - 1, TOP)
            registers.set_output(pwm["channel"], PWM_MODE, 0, 3 if self._spec["activeLow"] else 1)
        registers.set_compare(pwm["channel"], level * TOP // 255)

    def __repr__(self) -> str:
        return "LED(%d)" % self._spec["id"]


leds = [object.__new__(LED) for _ in MODEL["leds"]]
for _index, _led in enumerate(leds):
    _led._spec = MODEL["leds"][_index]
    _led._pin = by_name[_led._spec["cpu"]]


def prepare_leds() -> None:
    for led in leds:
        led.off()
        led._pin._configure(Pin.OUT)
