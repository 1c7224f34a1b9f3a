"""Frames in both directions, and the rule that each command takes effect once."""

import io
import sys
from struct import pack_into
from time import ticks_diff, ticks_ms, ticks_us

from kabuki_constants import (
    COMMAND_BYE,
    COMMAND_COMMIT,
    COMMAND_END,
    COMMAND_HELLO,
    COMMAND_PING,
    COMMAND_START,
    COMMAND_STOP,
    FRAME_EVENT,
    FRAME_FAILURE,
    FRAME_HEADER,
    FRAME_MAGIC,
    FRAME_REPLY,
    LONGEST_EVENT,
    SILENCE_MS,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def traceback_of(error: BaseException) -> bytes:
    text = io.BytesIO()
    sys.print_exception(error, text)
    return text.getvalue()[-2000:]


class Frame:
    """A buffer that is used again and again. It is waiting to go out while `left` is not 0."""

    def __init__(self, room: int) -> None:
        self.encoded = bytearray(FRAME_HEADER + room + 4)
        self.size = self.left = 0


class Link:
    # When the next tick is due. As an argument it would push the frame of `send_waiting` onto the heap.
    deadline: int
    # Whether frames may be waiting, besides the one that is `sending`.
    backlog: bool

    def __init__(self, channel: Any, seal: Callable[[bytearray, int], object], obey: Any) -> None:
        self.wire = channel
        self.seal = seal
        self.obey = obey
        self.attached = self.interrupted = self.uploading = self.backlog = False
        self.moved = self.turn = self.heard_ms = self.events = self.sequence = self.bits = self.bit_count = 0
        self.session = None
        self.chunk = bytearray(64)
        # A command is its payload, its kind, its number and a CRC. Below 0, none has begun.
        self.inbox = bytearray(channel.longest_payload + 7)
        self.filled = -1
        self.reply = Frame(400)
        self.status = Frame(48)
        self.event = Frame(LONGEST_EVENT)
        self.urgent = (self.reply, self.status, self.event)
        self.sending: Any = None

    def post(self, frame: Frame, kind: int, number: int, size: int) -> None:
        pack_into(
            "<HHBBH", frame.encoded, 0, FRAME_MAGIC, size, ~(size + (size >> 8)) & 255, kind, number & 0xFFFF
        )
        self.seal(frame.encoded, FRAME_HEADER + size)
        frame.size = frame.left = FRAME_HEADER + size + 4
        self.backlog = True

    def emit(self, driver: bytes, data: Any, size: int) -> bool:
        """Sends a driver's own bytes, at most 128. False if they must wait, or if nobody listens."""
        if self.event.left or not self.attached:
            return False
        buffer = self.event.encoded
        named = buffer[FRAME_HEADER] = len(driver)
        for index in range(named + size):
            buffer[FRAME_HEADER + 1 + index] = driver[index] if index < named else data[index - named]
        self.events = self.events + 1 & 0xFFFF
        self.post(self.event, FRAME_EVENT, self.events, 1 + named + size)
        return True

    def send_waiting(self, streams: Any) -> int:
        """Sends what the channel takes. Returns 0 unless calling again at once would send more."""
        for frame in self.urgent:
            if frame.left and self.send_frame(frame):
                return self.moved
        # In turn, or on a slow link two busy streams would starve the rest.
        for frame in () if self.uploading else streams:
            self.turn = (self.turn + 1) % len(streams)
            frame = streams[self.turn]
            if frame.left and self.send_frame(frame):
                return self.moved
        self.backlog = self.uploading
        return 0

    def send_frame(self, frame: Frame) -> int:
        moved = self.wire.write(frame, ticks_diff(self.deadline, ticks_us()))
        left = frame.left = frame.left - moved
        self.sending = None
        if left:
            self.moved = moved
            self.backlog = True
            if left < frame.size:
                self.sending = frame
        return left

    def check_silence(self, now_ms: int) -> None:
        if ticks_diff(now_ms, self.heard_ms) > SILENCE_MS:
            self.attached = False

    def take(self, count: int) -> None:
        self.wire.unblock()
        inbox = self.inbox
        for index in range(count):
            byte = self.chunk[index]
            if byte >> 6 == 2 and 0 <= self.filled < len(inbox):
                self.bits = (self.bits & 255) << 6 | byte & 63
                self.bit_count += 6
                if self.bit_count > 7:
                    self.bit_count -= 8
                    inbox[self.filled] = self.bits >> self.bit_count & 255
                    self.filled += 1
            elif byte == COMMAND_START:
                self.filled = self.bit_count = 0
            elif byte == COMMAND_END:
                size = self.filled - 7
                self.filled = -1
                if size >= 0 and self.seal(inbox, size + 3):
                    self.accept(inbox[size], inbox[size + 1] | inbox[size + 2] << 8, size)
            elif byte == 3:
                self.check_silence(ticks_ms())
                self.interrupted = not self.attached

    def accept(self, kind: int, sequence: int, size: int) -> None:
        if kind == COMMAND_HELLO and self.inbox[:size] != self.session:
            self.session = self.inbox[:size]
            self.sequence = sequence - 1
        if self.session is None:
            return
        self.attached = kind != COMMAND_BYE
        ahead = sequence - self.sequence & 0xFFFF
        # Where long samples fill the link, each piece of an upload would otherwise wait for one of them.
        self.uploading = COMMAND_PING < kind < COMMAND_COMMIT and (
            self.uploading or (self.sending and self.sending.size > 256)
        )
        if kind == COMMAND_PING:
            # With a payload, it is a stop that cannot wait for the answer to the command of this number.
            if size and ahead < 2:
                self.obey(COMMAND_STOP, self.inbox, 0)
        elif 0 < ahead < 0x8000:
            self.sequence = sequence
            self.answer(kind, size)
        elif not ahead and not self.reply.left:
            self.reply.left = self.reply.size
            self.backlog = True
        self.heard_ms = ticks_ms()

    def answer(self, kind: int, size: int) -> None:
        try:
            self.post_reply(FRAME_REPLY, self.obey(kind, self.inbox, size) or 0)
        except Exception as error:
            self.post_reply(FRAME_FAILURE, traceback_of(error))

    def post_reply(self, kind: int, result: Any) -> None:
        if isinstance(result, int):
            size = 4
            pack_into("<I", self.reply.encoded, FRAME_HEADER, result)
        else:
            size = len(result)
            # This grows the buffer where it must, with room for the CRC.
            self.reply.encoded[FRAME_HEADER : FRAME_HEADER + size + 4] = result + b"CRC."
        self.post(self.reply, kind, self.sequence, size)
