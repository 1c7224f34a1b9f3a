"""Whether a daemon is attached."""

from kabuki_device import Device


class Driver(Device):
    def read(self) -> None:
        self.slots[self.first] = 1 if self.runtime.link.attached else 0
