"""The walker without our engines, for unix MicroPython: written by hand, or on the original Kabuki.

Usage: micropython walkers.py [CHECKOUT], with the rows of inputs as JSON on standard input. It prints the
microseconds of CPU time that a tick took, and the last tick's outputs.
"""

import json
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

LEGS = 8
outputs = [0.0] * (LEGS + 4)


def keys_of(leg: int) -> list[tuple[int, int]]:
    return [(0, leg - 30), (1, 10), (2, 30 - leg), (3, 5)]


class Lean:
    """An accelerometer axis with its noise reduced, as an angle."""

    def __init__(self) -> None:
        self.quiet = 0.0
        self.rising = True

    def follow(self, reading: float) -> float:
        change = reading - self.quiet
        if (change >= 0) == self.rising or abs(change) >= 2:
            self.quiet = reading
            self.rising = change >= 0
        return max(-15, min(15, self.quiet / 6))


def by_hand() -> Callable[..., None]:
    gaits = [[y for _, y in keys_of(leg) + keys_of(leg)[:1]] for leg in range(LEGS)]
    x_lean, y_lean = Lean(), Lean()
    phase = 0.0

    def tick(row: list[float]) -> None:
        nonlocal phase
        speed, stride, x, y = row
        phase += speed
        phase = 0 if phase > 4 else 4 if phase < 0 else phase
        key = min(int(phase), 3)
        part = phase - key
        leans = (x_lean.follow(x), y_lean.follow(y))
        for leg in range(LEGS):
            gait = gaits[leg]
            angle = (gait[key] + (gait[key + 1] - gait[key]) * part) * stride + leans[leg & 1] + leg + 0.5
            outputs[leg] = -60 if angle < -60 else 60 if angle > 60 else angle
        outputs[LEGS] = y if y < -30 else 0
        outputs[LEGS + 1] = y if -30 <= y <= 0 else 0
        outputs[LEGS + 2] = y if 1 <= y <= 30 else 0
        outputs[LEGS + 3] = y if y > 30 else 0

    return tick


def on_original(checkout: str) -> Callable[..., None]:
    sys.path.insert(0, checkout)
    # It imports pyb for a clock that the walker never reads.
    sys.modules["pyb"] = sys
    kabuki: Any = __import__("kabuki")
    inputs = [0.0] * 4
    speed, stride, x, y = [kabuki.node_from_function(lambda at=at: inputs[at]) for at in range(4)]
    leans = [axis.reduce_noise(2).map(-90, 90, -15, 15) for axis in (x, y)]
    phase = kabuki.operators.Cycler(4, speed)
    nodes = [
        phase.channel(keys_of(leg)).mul(stride).add(leans[leg & 1]).add(leg + 0.5).constrain(-60, 60)
        for leg in range(LEGS)
    ]
    nodes += [y.filter_above(-30), y.retain_between(-30, 0), y.retain_between(1, 30), y.filter_below(30)]
    controller = kabuki.Controller()
    for at, node in enumerate(nodes):

        def keep(value: float, at: int = at) -> None:
            outputs[at] = value

        controller.wire_output(node, keep)

    def tick(row: list[float]) -> None:
        inputs[:] = row
        controller.update()

    return tick


def main() -> None:
    sys.path.append(sys.path[0] + "/../m4")
    stopwatch: Any = __import__("stopwatch")
    rows = json.loads(sys.stdin.read())
    tick = on_original(sys.argv[1]) if sys.argv[1:] else by_hand()
    for row in rows:
        tick(row)
    answers = outputs[:]
    print(json.dumps([stopwatch.microseconds_a_tick(tick, rows), answers]))


main()
