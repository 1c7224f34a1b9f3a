"""Lets CPython define firmware modules, whose assembler functions then run on the emulated CPU."""

import re
import sys
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

from assemble import assemble
from cpu import Cpu


class EmulatedBoard(Cpu):
    def __init__(self, mpy_cross: str) -> None:
        super().__init__()
        self.mpy_cross = mpy_cross

    def define(self, name: str, source: str) -> None:
        functions = assemble(self.mpy_cross, name, source) if "asm_thumb" in source else []
        addresses = iter([self.install(machine_code) for machine_code in functions])
        modules: Any = sys.modules
        modules["micropython"] = SimpleNamespace(
            const=lambda value: value, asm_thumb=lambda _: partial(self.call, next(addresses))
        )
        modules["uctypes"] = SimpleNamespace(addressof=self.pin, bytes_at=self.read)
        module = modules[name] = ModuleType(name)
        # MicroPython, unlike CPython, lets a tab stand for eight spaces.
        source = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(), source)
        exec(compile(source, name + ".py", "exec"), module.__dict__)
