"""The port table, through which levels reach output registers."""

from kabuki_constants import HOLD, PORT_ADDRESS, PORT_FAILSAFE, PORT_LEVEL, PORT_MASK, PORT_WORDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

try:
    from machine import mem32
except ImportError:  # Then there are no drivers either, so no port has an address.
    mem32 = {}


def drive(ports: Any, at: int, level: int) -> None:
    """Sets the port whose words start at `at`, as Device.register describes."""
    ports[at + PORT_LEVEL] = level
    address = ports[at + PORT_ADDRESS]
    if address:
        mask = ports[at + PORT_MASK]
        mem32[address] = (mask if level else mask >> 16 | (mask & 0xFFFF) << 16) if mask else level


def drive_failsafes(ports: Any, first: int, count: int) -> None:
    for port in range(first, first + count):
        level = ports[port * PORT_WORDS + PORT_FAILSAFE]
        if level != HOLD:
            drive(ports, port * PORT_WORDS, level)
