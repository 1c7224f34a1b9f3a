"""The byte stream to the computer. Neither kind waits for it."""

import select
import sys
from time import ticks_diff, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Usb:
    # Encoded, the longest command fits the receive ring of 1023 bytes.
    longest_payload = 512

    def __init__(self, port: Any) -> None:
        self.vcp = port

    def unblock(self) -> None:
        """Or a write to a full ring waits half a second for each byte. A replug undoes it, unseen.

        A Console needs it too, since a Pyboard copies that stream to its USB port.
        """
        if self.vcp:
            self.vcp.init(flow=self.vcp.CTS)

    def read(self, buffer: bytearray, most: int) -> int:
        return self.vcp.readinto(buffer, most) or 0

    def write(self, frame: Any, room: int) -> int:
        return self.vcp.write(frame.encoded, frame.size - frame.left, frame.left) or 0

    def close(self) -> None:
        if self.vcp:
            self.vcp.init(flow=0)


class Console(Usb):
    """The REPL's own stream: a UART, a radio, or the terminal of unix MicroPython."""

    # Encoded, the longest command fits the 260 bytes that a REPL's UART buffers.
    longest_payload = 160

    def __init__(self, port: Any) -> None:
        self.vcp = port
        self.source = sys.stdin.buffer
        self.sink: Any = sys.stdout.buffer
        self.readable: Any = select.poll()
        self.readable.register(sys.stdin, select.POLLIN)
        self.writable: Any = None
        self.byte = bytearray(1)
        self.us_per_byte = 100
        if sys.platform != "pyboard":
            self.writable = select.poll()
            self.writable.register(sys.stdout, select.POLLOUT)
            try:
                # Unix MicroPython hands its terminal back to line editing while code runs.
                __import__("termios").setraw(0)
            except (ImportError, OSError):
                pass

    def read(self, buffer: bytearray, most: int) -> int:
        count = 0
        while count < most and any(self.readable.ipoll(0)) and self.source.readinto(self.byte):
            buffer[count] = self.byte[0]
            count += 1
        return count

    def write(self, frame: Any, room: int) -> int:
        """A UART blocks until the last bit is out, so this sends what fits in `room` microseconds."""
        count = frame.left
        if self.writable or count * self.us_per_byte > room:
            count = self.ration(count, room)
        began = ticks_us()
        count = count and self.sink.write(frame.encoded, frame.size - frame.left, count) or 0
        self.us_per_byte = ticks_diff(ticks_us(), began) // (count or 1) + 1
        return count

    def ration(self, count: int, room: int) -> int:
        if self.writable and not any(self.writable.ipoll(0)):
            return 0
        # A graph that overruns leaves no room at all. The link gets a share, or nobody could replace it.
        return min(count, 256, max(4, max(room, -room // 4) // self.us_per_byte))
