"""Reads numbers from a UART's lines, a character at a time. Inputs: valid, whether a line came, the fields.

Args: how many fields, the timeouts in milliseconds for a line and for a character (0 for none).
"""

from time import ticks_diff, ticks_ms

from kabuki_device import Device
from kabuki_numbers import store_scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any
# How far through a field the parser is.
BETWEEN = 0
WHOLE = 1
FRACTION = 2
EXPONENT = 3
TEXT = 4


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.uart = parent
        self.count, self.timeout_ms, self.gap_ms = args
        # Each field's digits and power of ten, or None: in the line being read, and in whole lines.
        self.reading: list[Any] = [None] * (2 * self.count)
        self.finished: list[Any] = [None] * (2 * self.count)
        self.heard_ms = ticks_ms()
        self.begin_field()
        self.begin_line()
        self.reset()
        parent.listeners.append(self)

    def reset(self) -> None:
        self.line_ms: Any = None
        self.came = 0

    def begin_line(self) -> None:
        self.field = self.stage = 0
        # Whether a space has already ended the field that a comma would end.
        self.spaced = False
        for at in range(len(self.reading)):
            self.reading[at] = None

    def begin_field(self) -> None:
        self.digits = self.power = self.exponent = 0
        self.sign = self.exponent_sign = 1
        self.has_digit = False
        self.may_sign = True

    def end_field(self) -> None:
        if self.field < self.count and BETWEEN < self.stage < TEXT and self.has_digit:
            power = self.power + self.exponent * self.exponent_sign
            if power < 30:
                self.reading[2 * self.field] = self.digits * self.sign if power > -38 else 0
                self.reading[2 * self.field + 1] = power
        self.field = min(self.field + 1, 1000)
        self.stage = BETWEEN

    def end_line(self) -> None:
        if self.stage:
            self.end_field()
        if self.field:
            for at in range(len(self.reading)):
                if self.reading[at] is not None:
                    self.finished[at] = self.reading[at]
            self.line_ms = self.heard_ms
            self.came = 1
            self.begin_line()

    def take(self, character: int) -> None:
        now = ticks_ms()
        if self.gap_ms and not 0 <= ticks_diff(now, self.heard_ms) <= self.gap_ms:
            self.begin_line()
        self.heard_ms = now
        if character == 10 or character == 13:
            self.end_line()
        elif character == 44 or character == 59:
            if self.stage or not self.spaced:
                self.end_field()
            self.spaced = False
        elif character == 32 or character == 9:
            if self.stage:
                self.end_field()
                self.spaced = True
        else:
            self.extend(character)

    def extend(self, character: int) -> None:
        stage = self.stage
        if not stage:
            self.begin_field()
            stage = WHOLE
        may_sign = self.may_sign
        self.may_sign = False
        digit = character - 48
        if 0 <= digit <= 9:
            self.has_digit = True
            if stage == EXPONENT:
                self.exponent = min(self.exponent * 10 + digit, 999)
            elif self.digits < 100000000:
                self.digits = self.digits * 10 + digit
                self.power -= stage == FRACTION
            else:
                self.power += stage == WHOLE
        elif may_sign and (character == 45 or character == 43):
            if stage == EXPONENT:
                self.exponent_sign = 44 - character
            else:
                self.sign = 44 - character
        elif character == 46 and stage == WHOLE:
            stage = FRACTION
        elif character | 32 == 101 and stage < EXPONENT and self.has_digit:
            stage = EXPONENT
            self.may_sign = True
            self.has_digit = False
        else:
            stage = TEXT
        self.stage = stage

    def store(self, field: int, digits: int, tens: int) -> None:
        """A power of ten is a power of two and a power of five."""
        value = abs(digits)
        power = tens
        for _ in range(abs(tens) if value else 0):
            if tens > 0:
                while value > 0xCCCCCCC:
                    value >>= 1
                    power += 1
                value *= 5
            else:
                while value < 0x20000000:
                    step = 8 if value < 0x400000 else 1
                    value <<= step
                    power -= step
                value //= 5
        store_scaled(self, 2 + field, -value if digits < 0 else value, power)

    def read(self) -> None:
        if self.came:
            for field in range(self.count):
                digits = self.finished[2 * field]
                if digits is not None:
                    self.finished[2 * field] = None
                    self.store(field, digits, self.finished[2 * field + 1])
        self.serve()
        self.slots[self.first] = 0 if self.line_ms is None else 1
        self.slots[self.first + 1] = self.came
        self.came = 0

    def serve(self) -> None:
        if self.timeout_ms and self.line_ms is not None:
            if ticks_diff(ticks_ms(), self.line_ms) > self.timeout_ms:
                self.line_ms = None

    def close(self) -> None:
        self.uart.listeners.remove(self)
