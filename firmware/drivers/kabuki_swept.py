"""A PWM channel on a timer whose frequency changes. Its level is the duty, from 0 to 16384. Args: as pwm."""

from kabuki_constants import HOLD
from kabuki_pwm import Driver as Pwm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Pwm):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.parent = parent
        super().__init__(parent, args, blob, [self.width_for(failsafes[0])])
        parent.outputs.append(self)

    def width_for(self, level: int) -> int:
        return 0 if level == HOLD else level * self.parent.counts + 8192 >> 14

    def register(self, port: int) -> tuple[int, int]:
        return 0, 0

    def write(self) -> None:
        self.output.channel.pulse_width(self.width_for(self.level(0)))

    def safe(self) -> None:
        self.write()
        if self.parent.slow():
            self.parent.begin_period()

    def close(self) -> None:
        self.parent.outputs.remove(self)
        super().close()
