"""A UART and its queue of characters to send. Inputs: the newest character, whether one came.

Args: bus, baud rate, bits, parity (2 for none), stop bits, flow, buffer size; then its pins.
"""

from array import array
from time import sleep_us, ticks_diff, ticks_ms

import stm
from kabuki_device import Device
from kabuki_pin import pin_numbered, release
from machine import mem32
from pyb import UART, repl_uart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any
# In the queue, in place of a character.
BREAK = 512


class Driver(Device):
    def __init__(self, parent: Any, args: list[int], blob: bytes, failsafes: list[int]) -> None:
        self.bus, self.baudrate, bits, parity, stop, flow, size = args[:7]
        self.pins = args[7:]
        self.port = UART(self.bus)
        if self.port is repl_uart():
            raise ValueError("UART %d carries the REPL" % self.bus)
        self.wide = bits == 9
        self.queue = array("H", range(size + 1))
        self.head = self.waiting = self.sent = self.newest = self.came = 0
        self.urgent = False
        self.listeners: list[Any] = []
        # For scripts: the bus, then the characters that have not gone up yet.
        self.relay = bytearray(128)
        self.relay[0] = self.bus
        self.relayed = 1
        # UART.write waits for the last bit, so characters go to the register. The F7 names its own.
        base = getattr(stm, ("USART" if self.bus in (1, 2, 3, 6) else "UART") + str(self.bus))
        newer = hasattr(stm, "USART_TDR")
        self.status = base + (stm.USART_ISR if newer else stm.USART_SR)
        self.outlet = base + (stm.USART_TDR if newer else stm.USART_DR)
        flow = (UART.RTS if flow & 1 else 0) | (UART.CTS if flow & 2 else 0)
        try:
            self.port.init(self.baudrate, bits, parity if parity < 2 else None, stop, flow=flow, rxbuf=size)
        except Exception:
            self.close()
            raise

    def room(self) -> int:
        return len(self.queue) - self.waiting

    def push(self, character: int) -> None:
        self.queue[(self.head + self.waiting) % len(self.queue)] = character
        self.waiting += 1

    def send(self) -> None:
        for _ in range(min(self.waiting, 16)):
            character = self.queue[self.head]
            # A character needs the register empty, and a break needs the line idle.
            if not mem32[self.status] & (64 if character == BREAK else 128):
                return
            if character == BREAK:
                self.port.sendbreak()
            else:
                mem32[self.outlet] = character
            self.head = (self.head + 1) % len(self.queue)
            self.waiting -= 1
            self.sent = self.sent + 1 & 0xFFFFF

    def serve(self) -> None:
        if self.waiting:
            self.send()
        relay = self.relay
        for _ in range(min(self.port.any(), 32)):
            character = self.newest = self.port.readchar()
            self.came = 1
            for listener in self.listeners:
                listener.take(character)
            if self.relayed < 127:
                relay[self.relayed] = character & 255
                relay[self.relayed + 1] = character >> 8
                self.relayed += 2 if self.wide else 1
        link = self.runtime.link
        if self.relayed > 1 and (link.emit(b"uart", relay, self.relayed) or not link.attached):
            self.relayed = 1

    def read(self) -> None:
        self.slots[self.first] = self.newest
        self.slots[self.first + 1] = self.came
        self.came = 0

    def reset(self) -> None:
        self.newest = self.came = 0

    def drain(self) -> None:
        """Gives up on a peer that holds CTS off."""
        started = ticks_ms()
        patience = (self.waiting + 2) * 14000 // self.baudrate + self.waiting // 4 + 5
        while (self.waiting or not mem32[self.status] & 64) and ticks_diff(ticks_ms(), started) < patience:
            if self.runtime.watchdog:
                self.runtime.watchdog.feed()
            self.send()
            sleep_us(50)

    def safe(self) -> None:
        """A failsafe message must get out, and a faulted graph's devices are not served."""
        if self.urgent:
            self.urgent = False
            self.drain()

    def doze(self, asleep: bool) -> None:
        if asleep:
            self.drain()

    def close(self) -> None:
        self.port.deinit()
        # An idle line is high.
        for number in self.pins:
            release(pin_numbered(number), 1)


def call(runtime: Any, payload: bytes) -> bytes:
    """Queues what it can for a script. Answers with the bytes in a character (0: not open) and those taken.

    The payload is a bus, 1 for a break, whether the whole write has an odd length, and then a piece of it.
    """
    for part in runtime.graph.parts if runtime.graph else ():
        uart = part.device
        if isinstance(uart, Driver) and uart.bus == payload[0]:
            width = 2 if uart.wide and not payload[1] else 1
            count = 0 if width & payload[2] << 1 else min(uart.room(), (len(payload) - 3) // width)
            for at in range(3, 3 + count * width, width):
                high = (payload[at + 1] & 1) << 8 if width > 1 else 0
                uart.push(BREAK if payload[1] else payload[at] | high)
            if runtime.fault:
                uart.drain()
            return bytes((width, count * width))
    return b"\0"
