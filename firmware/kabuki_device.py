"""What every driver builds on. A driver is a module `kabuki_NAME` with a class `Driver`."""

from kabuki_constants import PORT_LEVEL, PORT_WORDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Device:
    """One use of a piece of hardware. On its own, it stands for hardware that is not there.

    A driver may also define these, none of which may wait or allocate:
      read()   before the engine runs, to put integers in `slots[first:]`;
      write()  after it, to pass on levels that have no register;
      serve()  between ticks, even while the graph is stopped.
    """

    # A slow input is read no more often than this.
    read_every_us = 0

    # Set by the graph once the device is open, and again by each graph that takes it over.
    slots: Any
    first: int
    taps: tuple[int, ...]
    ports: Any
    first_port: int
    # The Runtime, for `link.attached`, `link.emit()` and `graph.safe()`.
    runtime: Any

    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        """Takes the hardware, with each port at its failsafe level. After a raise it must hold nothing."""

    def register(self, port: int) -> tuple[int, int]:
        """Where the engine stores this port's level: an address and a mask.

        Address 0 is nowhere. Mask 0 stores the level itself. Any other mask is stored for a level other than
        0, and with its halves swapped for 0, as a GPIO's BSRR register wants.
        """
        return 0, 0

    def level(self, port: int) -> int:
        """The port's newest level, or HOLD if it has had none."""
        return self.ports[(self.first_port + port) * PORT_WORDS + PORT_LEVEL]

    def reset(self) -> None:
        """The graph starts again from tick 0, so counts go back to 0."""

    def safe(self) -> None:
        """The ports now hold their failsafe levels: pass on those that have no register. It may wait."""

    def doze(self, asleep: bool) -> None:
        """The board is about to sleep, with its clocks stopped, or has just woken. It may wait."""

    def close(self) -> None:
        """Gives back every pin, timer and interrupt."""
