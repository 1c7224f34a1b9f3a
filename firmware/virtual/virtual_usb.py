"""pyb.USB_VCP, and the standard streams that share its rings."""

import io

import micropython
from uctypes import addressof
from virtual_facts import integer, parse, size_of, slice_of
from virtual_host import usb_any, usb_connected, usb_flow, usb_read, usb_room, usb_write
from virtual_irq import wait_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

POLL = 3
READABLE = 1
WRITABLE = 4
EINVAL = 22
FOR_EVER_MS = 0x3FFFFFFF


def _writable() -> bool:
    return usb_connected() and usb_room() > 0


class _Stream(io.IOBase):
    def ioctl(self, request: int, wanted: int) -> int:
        if request != POLL:
            return -EINVAL
        return wanted & ((READABLE if usb_any() else 0) | (WRITABLE if _writable() else 0))

    def readinto(self, buffer: Any, most: Any = None) -> Any:
        size = size_of(buffer)
        return usb_read(addressof(buffer), size if most is None else max(0, min(most, size))) or None

    def read(self, most: int = -1) -> Any:
        buffer = bytearray(usb_any() if most < 0 else most)
        count = self.readinto(buffer)
        return bytes(buffer[:count]) if count else None if most else b""

    def readline(self, most: Any = -1) -> Any:
        line = b""
        while len(line) != most and not line.endswith(b"\n"):
            byte = _Stream.read(self, 1)
            if not byte:
                break
            line += byte
        return line or None

    def write(self, buffer: Any, first: Any = None, second: Any = None) -> Any:
        start, count = slice_of(buffer, first, second)
        return usb_write(addressof(buffer) + start, count, True) or (None if count else 0)


class USB_VCP(_Stream):
    RTS = IRQ_RX = 1
    CTS = 2

    def __init__(self, number: int = 0) -> None:
        if integer(number):
            raise ValueError("invalid id")

    def init(self, **keywords: Any) -> None:
        (flow,) = parse((), keywords, 0, ("flow", -1))
        if flow != -1:
            usb_flow(flow)

    def setinterrupt(self, character: int) -> None:
        micropython.kbd_intr(character)

    def isconnected(self) -> bool:
        return usb_connected()

    def any(self) -> bool:
        return usb_any() > 0

    def close(self) -> None:
        pass

    def readlines(self, hint: int = -1) -> Any:
        return (self.read() or b"").splitlines(True)

    def send(self, data: Any, *, timeout: int = 5000) -> int:
        data = bytes((data & 255,)) if isinstance(data, int) else data
        size = size_of(data)
        sent = 0
        while sent < size and wait_for(_writable, timeout):
            sent += usb_write(addressof(data) + sent, size - sent, False)
        return sent

    def recv(self, target: Any, *, timeout: int = 5000) -> Any:
        buffer = bytearray(target) if isinstance(target, int) else target
        count = 0
        while count < len(buffer) and wait_for(usb_any, timeout):
            count += usb_read(addressof(buffer) + count, len(buffer) - count)
        return bytes(buffer[:count]) if isinstance(target, int) else count

    def __repr__(self) -> str:
        return "USB_VCP(0)"


class _RawConsole(_Stream):
    """Unlike USB_VCP, it waits for all that it is asked to read."""

    def readinto(self, buffer: Any, most: Any = None) -> Any:
        size = slice_of(buffer, most, None)[1]
        count = 0
        while count < size:
            wait_for(usb_any, FOR_EVER_MS)
            count += usb_read(addressof(buffer) + count, size - count)
        return count


class Console(_RawConsole):
    """sys.stdin and sys.stdout, which translate line ends. Their `buffer` does not."""

    def __init__(self) -> None:
        self.buffer = _RawConsole()

    def read(self, most: int = -1) -> Any:
        return self.buffer.read(most).replace(b"\r", b"\n").decode()

    def readline(self, most: Any = -1) -> Any:
        line = ""
        while len(line) != most and not line.endswith("\n"):
            line += self.read(1)
        return line

    def write(self, buffer: Any, first: Any = None, second: Any = None) -> Any:
        start, count = slice_of(buffer, first, second)
        self.buffer.write(bytes(memoryview(buffer))[start : start + count].replace(b"\n", b"\r\n"))
        return count
