"""Runs a class of the user's. It passes floats, so unlike the other drivers it allocates on every call.

Args: microseconds between calls. Its taps are the outputs. The blob is JSON: the module, the class, its
arguments, the names of the inputs, and each output's failsafe (null to hold).
"""

import json
import sys
from time import ticks_add, ticks_diff, ticks_us

from kabuki_device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.every_us = self.read_every_us = args[0]
        module, name, arguments, self.names, self.fallback = json.loads(blob)[:5]
        self.written = [None] * len(self.fallback)
        self.due = ticks_us()
        self.user = getattr(sys.modules["kabuki_" + module], name)(*arguments)
        try:
            for method in ["read"] * bool(self.names) + ["write"] * bool(self.fallback):
                getattr(self.user, method)
            self.safe()
        except Exception:
            self.close()
            raise

    def invoke(self, method: str, *values: Any) -> Any:
        """By name, since the user's names are not shortened as ours are."""
        function = getattr(self.user, method, None)
        return function and function(*values)

    def read(self) -> None:
        names = self.names
        values = self.invoke("read") if names else None
        if values is None:
            return
        if isinstance(values, dict):
            values = [values[name] for name in names]
        elif isinstance(values, (int, float, bool)):
            values = (values,)
        if len(values) != len(names):
            raise ValueError("read() gave %d values for the inputs %s" % (len(values), names))
        for index, value in enumerate(values):
            self.slots[self.first + index] = value

    def write(self) -> None:
        now = ticks_us()
        early = ticks_diff(self.due, now)
        if not self.fallback or 0 < early <= self.every_us:
            return
        self.due = ticks_add(self.due if -self.every_us < early <= 0 else now, self.every_us)
        self.pass_on(self.tapped())

    def tapped(self) -> list[Any]:
        """Apart from write(), which would otherwise allocate a closure on the ticks that it skips."""
        return [self.slots[slot] for slot in self.taps]

    def pass_on(self, values: list[Any]) -> None:
        """What is None or not finite takes its failsafe. Nothing is written until all have a value."""
        for index, value in enumerate(values):
            if value is None or value - value != 0:
                value = self.fallback[index]
            if value is not None:
                self.written[index] = value
        if values and None not in self.written:
            self.invoke("write", *self.written)

    def safe(self) -> None:
        if any(value is not None for value in self.fallback):
            self.pass_on([None] * len(self.fallback))

    def close(self) -> None:
        self.invoke("close")
