"""An image on a shipped engine, with no board round it: for `kabuki sim`, and for scripts/m4."""

import sys
from binascii import unhexlify

# MicroPython has no typing module, and never evaluates annotations. CPython runs this too.
TYPE_CHECKING = sys.implementation.name != "micropython"
if TYPE_CHECKING:
    from typing import Any


class Graph:
    pass


class Image:
    """`names` says what shipping has shortened each of the firmware's names to."""

    def __init__(self, image: str, names: dict[str, str], engine: object) -> None:
        graph = Graph()
        for name in ("params", "parts"):
            setattr(graph, names[name], [])
        unpack: Any = getattr(__import__("kabuki_image"), names["unpack"])
        checking = unpack(graph, len(image) // 2, engine)
        next(checking)
        checking.send(unhexlify(image))
        self.slots, self.ports, self.runs, self.init_slots, self.init_values = [
            getattr(graph, names[name]) for name in ("slots", "ports", "runs", "init_slots", "init_values")
        ]

    def start(self) -> None:
        for index, slot in enumerate(self.init_slots):
            self.slots[slot] = self.init_values[index]

    def tick(self, first: int, values: Any) -> None:
        """`values` go into the slots from `first` on."""
        self.slots[first : first + len(values)] = values
        for run in self.runs:
            run()
