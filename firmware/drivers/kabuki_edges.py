"""Counts a pin's edges. Args: pull, edge."""

from kabuki_interrupt import Watcher
from kabuki_numbers import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Watcher):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.total = Tally()
        self.watch(parent, args, self.on_edge)

    def on_edge(self, line: int) -> None:
        self.count_edge()

    def serve(self) -> None:
        self.total.add(self.take_edges())

    def reset(self) -> None:
        self.serve()
        self.total.reset()

    def read(self) -> None:
        self.serve()
        self.total.store(self)
