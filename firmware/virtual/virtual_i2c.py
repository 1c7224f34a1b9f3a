"""machine.I2C. The devices are the host's."""

from uctypes import addressof
from virtual_facts import find, integer, parse, size_of
from virtual_host import i2c_present, i2c_transfer
from virtual_pin import Pin, by_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ENODEV = 19
ETIMEDOUT = 110


class I2C:
    def __init__(self, *args: Any, **keywords: Any) -> None:
        bus, self._hz, _ = parse(args, keywords, 1, ("id", None), ("freq", 400000), ("timeout", 50000))
        spec = find("i2c", "name" if isinstance(bus, str) else "id", bus)
        if not spec:
            raise ValueError("I2C(%s) doesn't exist" % bus)
        self._bus = spec["id"]
        self._pins = (by_name[spec["scl"]], by_name[spec["sda"]])
        for pin in self._pins:
            pin._configure(Pin.AF_OD, Pin.PULL_UP, 4)

    def _transfer(self, address: int, buffer: Any, reads: bool) -> int:
        for pin in self._pins:
            if pin.mode() != Pin.AF_OD or pin.af() != 4:
                raise OSError(ETIMEDOUT)
        if not i2c_present(self._bus, integer(address)):
            raise OSError(ENODEV)
        size = size_of(buffer)
        i2c_transfer(self._bus, address, addressof(buffer), size, reads)
        return size

    def scan(self) -> list[int]:
        return [address for address in range(8, 120) if i2c_present(self._bus, address)]

    def writeto(self, address: int, buffer: Any, stop: bool = True) -> int:
        return self._transfer(address, buffer, False)

    def readfrom_into(self, address: int, buffer: Any, stop: bool = True) -> None:
        self._transfer(address, buffer, True)

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        buffer = bytearray(count)
        self.readfrom_into(address, buffer)
        return bytes(buffer)

    def writeto_mem(self, address: int, register: int, buffer: Any, *, addrsize: int = 8) -> None:
        """A device has 256 registers, so only the low byte of a wide address counts."""
        if addrsize not in (8, 16, 24, 32):
            raise ValueError("invalid addrsize")
        self.writeto(address, bytes((integer(register) & 255,)) + bytes(memoryview(buffer)))

    def readfrom_mem_into(self, address: int, register: int, buffer: Any, *, addrsize: int = 8) -> None:
        self.writeto_mem(address, register, b"", addrsize=addrsize)
        self.readfrom_into(address, buffer)

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        self.writeto_mem(address, register, b"", addrsize=addrsize)
        return self.readfrom(address, count)
