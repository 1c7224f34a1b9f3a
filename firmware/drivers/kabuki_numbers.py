"""Puts fractions and large counts in slots with integer arithmetic alone, since making a float allocates."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def store_scaled(device: Any, index: int, whole: int, power: int) -> None:
    """Sets an input to whole * 2**power, by storing the integer and then moving the float's exponent."""
    slot = device.first + index
    device.slots[slot] = whole
    if whole and power:
        view = device.runtime.graph.slot_bytes
        at = 4 * slot + 2
        top = (view[at] | view[at + 1] << 8) + (power << 7)
        view[at] = top & 255
        view[at + 1] = top >> 8


def store_ratio(device: Any, index: int, above: int, below: int, power: int) -> None:
    """Sets an input to above / below * 2**power. `below` is from 1 to 2**25."""
    rest = abs(above)
    whole = rest // below
    rest %= below
    while rest and whole < 0x1000000:
        rest <<= 5
        whole = whole << 5 | rest // below
        rest %= below
        power -= 5
    store_scaled(device, index, -whole if above < 0 else whole, power)


class Tally:
    """A count that may pass 2**30, where an integer starts to allocate."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.high = self.low = 0

    def add(self, amount: int) -> None:
        amount += self.low
        self.high += amount >> 20
        self.low = amount & 0xFFFFF

    def store(self, device: Any) -> None:
        high = self.high
        dropped = 0
        while abs(high) >> dropped > 511 and dropped < 20:
            dropped += 4
        store_scaled(device, 0, (high << 20 - dropped) + (self.low >> dropped), dropped)
