"""A timer's registers, as ST's library programs them for pyb.Timer, Servo and LED."""

from virtual_facts import MODEL
from virtual_host import modify, read, write

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CR1, SMCR, DIER, SR, EGR, CCMR, CCER, CNT, PSC, ARR, CCR, BDTR = 0, 8, 12, 16, 20, 24, 32, 36, 40, 44, 52, 68
PWM_MODE = 6
PRELOAD = 8


class Registers:
    def __init__(self, spec: Any) -> None:
        self.id: int = spec["id"]
        self.base: int = spec["base"]
        self.source_hz: int = spec["sourceHz"]
        self.top: int = (1 << spec["bits"]) - 1
        self.has_encoder: bool = spec["encoder"]
        self.advanced = self.id in (1, 8)

    def get(self, register: int) -> int:
        value = read(self.base, register, 4)
        return value if value >= 0 else value & 0xFFFFFFFF

    def put(self, register: int, value: int) -> None:
        write(self.base, register, value if value <= 0x7FFFFFFF else float(value), 4)

    def set_bits(self, register: int, at: int, width: int, value: int) -> None:
        modify(self.base, register, at, width, value)

    def set_base(self, prescaler: int, period: int, mode: int = 0) -> None:
        """`mode` has CR1's bits for the direction and the clock division."""
        self.put(CR1, self.get(CR1) & ~0x370 | mode)
        self.put(ARR, period)
        self.put(PSC, prescaler)
        self.put(EGR, 1)

    def start(self) -> None:
        self.set_bits(CR1, 0, 1, 1)

    def set_channel(self, channel: int, setup: int, enables: int) -> None:
        self.set_bits(CCMR + (channel - 1 >> 1) * 4, 0 if channel & 1 else 8, 8, setup)
        self.set_bits(CCER, 4 * (channel - 1), 4, enables)
        self.start()

    def set_output(self, channel: int, mode: int, compare: int, enables: int = 1) -> None:
        """The first compare value counts at once. In PWM, later ones wait for the period to end."""
        self.put(CCR + 4 * (channel - 1), compare)
        if self.advanced:
            self.set_bits(BDTR, 15, 1, 1)
        self.set_channel(channel, mode << 4 | (PRELOAD if mode >= PWM_MODE else 0), enables)

    def compare(self, channel: int) -> int:
        return self.get(CCR + 4 * (channel - 1))

    def set_compare(self, channel: int, value: int) -> None:
        self.put(CCR + 4 * (channel - 1), value)


timers = {spec["id"]: Registers(spec) for spec in MODEL["timers"]}
