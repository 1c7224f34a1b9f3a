"""machine.I2C. The devices are the host's."""

from uctypes import addressof
from virtual_facts import bytes_of, find, integer, parse, size_of
from virtual_host import i2c_present, i2c_transfer
from virtual_irq import wait_ms
from virtual_pin import Pin, by_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ENODEV = 19
ETIMEDOUT = 110

# Where the pieces of a write are joined, since a real bus allocates nothing for one.
_joined = bytearray(64)


def _pointer(register: int, bits: int) -> bytes:
    if bits not in (8, 16, 24, 32):
        raise ValueError("invalid addrsize")
    return (integer(register) & (1 << bits) - 1).to_bytes(bits // 8, "big")


class I2C:
    def __init__(self, *args: Any, **keywords: Any) -> None:
        bus, self._hz, timeout = parse(args, keywords, 1, ("id", None), ("freq", 400000), ("timeout", 50000))
        spec = find("i2c", "name" if isinstance(bus, str) else "id", bus)
        if not spec:
            raise ValueError("I2C(%s) doesn't exist" % bus)
        self._bus = spec["id"]
        self._timeout_ms = (timeout + 999) // 1000
        self._pins = (by_name[spec["scl"]], by_name[spec["sda"]])
        for pin in self._pins:
            pin._configure(Pin.AF_OD, Pin.PULL_UP, 4)

    def _transfer(self, address: int, buffer: Any, size: int, reads: bool) -> int:
        """Returns how many bytes the device took. One that it refuses is no error."""
        for pin in self._pins:
            if pin.mode() != Pin.AF_OD or pin.af() != 4 or not pin.value():
                wait_ms(self._timeout_ms)
                raise OSError(ETIMEDOUT)
        if not i2c_present(self._bus, integer(address)):
            raise OSError(ENODEV)
        return i2c_transfer(self._bus, address, addressof(buffer), size, reads)

    def scan(self) -> list[int]:
        return [address for address in range(8, 120) if i2c_present(self._bus, address)]

    def writeto(self, address: int, buffer: Any, stop: bool = True) -> int:
        return self._transfer(address, buffer, size_of(buffer), False)

    def writevto(self, address: int, pieces: Any, stop: bool = True) -> int:
        size = 0
        for piece in pieces:
            for byte in bytes_of(piece):
                if size == len(_joined):
                    _joined.append(0)
                _joined[size] = byte
                size += 1
        return self._transfer(address, _joined, size, False)

    def readfrom_into(self, address: int, buffer: Any, stop: bool = True) -> None:
        self._transfer(address, buffer, size_of(buffer), True)

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        buffer = bytearray(count)
        self.readfrom_into(address, buffer)
        return bytes(buffer)

    def writeto_mem(self, address: int, register: int, buffer: Any, *, addrsize: int = 8) -> None:
        self.writevto(address, (_pointer(register, addrsize), buffer))

    def readfrom_mem_into(self, address: int, register: int, buffer: Any, *, addrsize: int = 8) -> None:
        """As on a board, a register that the device refuses leaves the buffer as it was, without an error."""
        if self.writeto(address, _pointer(register, addrsize)) == addrsize // 8:
            self.readfrom_into(address, buffer)

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        buffer = bytearray(count)
        self.readfrom_mem_into(address, register, buffer, addrsize=addrsize)
        return bytes(buffer)
