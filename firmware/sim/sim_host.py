"""Runs an image on the shipped portable engine, for `kabuki sim`. src/sim/portable.ts is the other end."""

from array import array
from binascii import unhexlify
from json import loads

from uctypes import addressof

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Graph:
    pass


class Host:
    """The computer fills `frames` and empties `values` in place, through their addresses."""

    def __init__(self, settings: str) -> None:
        image, names, self.first, self.width, self.reads, ticks = loads(settings)
        graph = Graph()
        for name in ("params", "parts"):
            setattr(graph, names[name], [])
        unpack: Any = getattr(__import__("kabuki_image"), names["unpack"])
        checking = unpack(graph, len(image) // 2, __import__("kabuki_portable"))
        next(checking)
        checking.send(unhexlify(image))
        self.slots, self.runs, slots, values = [
            getattr(graph, names[name]) for name in ("slots", "runs", "init_slots", "init_values")
        ]
        for index, slot in enumerate(slots):
            self.slots[slot] = values[index]
        self.frames = array("f", range(ticks * self.width + 1))
        self.values = array("f", range(ticks * len(self.reads) + 1))
        self.frames_at = addressof(self.frames)
        self.values_at = addressof(self.values)

    def run(self, ticks: int) -> None:
        slots, values, first, width = self.slots, self.values, self.first, self.width
        at = 0
        for tick in range(ticks):
            slots[first : first + width] = self.frames[tick * width : (tick + 1) * width]
            for run in self.runs:
                run()
            for slot in self.reads:
                values[at] = slots[slot]
                at += 1
