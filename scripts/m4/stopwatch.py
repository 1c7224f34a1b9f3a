"""Times ticks on unix MicroPython, by CPU time so that other programs do not count."""

import sys
import time

# MicroPython has no typing module, and never evaluates annotations.
TYPE_CHECKING = sys.implementation.name != "micropython"
if TYPE_CHECKING:
    from typing import Any, Callable

# The clock counts whole milliseconds.
LEAST_SECONDS = 0.1


def microseconds_a_tick(tick: Callable[[Any], object], rows: list[Any]) -> float:
    """Goes through the rows again and again, so garbage collection has its share."""
    clock: Any = time
    began = clock.clock()
    passes = 0
    while clock.clock() - began < LEAST_SECONDS:
        for row in rows:
            tick(row)
        passes += 1
    return (clock.clock() - began) * 1e6 / passes / len(rows)
