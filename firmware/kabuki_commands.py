"""What each command does. A result is bytes or an integer; an exception goes back as its traceback."""

import gc
import json
import sys
from array import array
from struct import pack, unpack_from
from time import ticks_diff, ticks_ms

import uctypes
from kabuki_constants import COMMAND_CALL, COMMAND_STREAM, FRAME_SAMPLE, STAGED
from kabuki_graph import Graph
from kabuki_image import unpack
from kabuki_link import Frame
from kabuki_modules import define

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def word(data: bytearray, at: int) -> int:
    """Unlike unpack_from, this does not allocate."""
    return data[at] | data[at + 1] << 8 | data[at + 2] << 16 | data[at + 3] << 24


def halfwords(data: bytearray, start: int, end: int) -> Any:
    return array("H", data[start:end])


def named(data: bytearray, size: int) -> tuple[str, bytes]:
    view = memoryview(data)
    return "kabuki_" + bytes(view[1 : 1 + data[0]]).decode(), bytes(view[1 + data[0] : size])


class Commands:
    def __init__(self, runtime: Any, identity: dict[str, Any]) -> None:
        self.runtime = runtime
        self.identity = identity
        self.staged: Any = None
        # The graph that is being loaded, and what is left of checking it.
        self.next: Any = None
        self.checking: Any = None
        # In the order of their numbers.
        self.handlers: Any = (
            self.hello,
            self.bye,
            self.bye,
            self.begin,
            self.data,
            self.define,
            self.load,
            self.check,
            self.describe,
            self.commit,
            self.stream,
            self.set,
            self.get,
            self.stop,
            self.resume,
            self.restart,
            self.read,
            self.stats,
            self.call,
        )

    def obey(self, kind: int, data: bytearray, size: int) -> Any:
        if kind & STAGED:
            kind -= STAGED
            data = self.staged
            size = len(data)
            self.staged = None
        # These may take long, and may make objects that last. Made amid much garbage, those would lie far up
        # the heap, and split the room that the next graph needs in one piece.
        weighty = kind <= COMMAND_STREAM or kind == COMMAND_CALL
        if weighty:
            self.runtime.guard(True)
            gc.threshold(6000)
        try:
            return self.handlers[kind](data, size)
        except MemoryError:
            # Saying so takes memory too, which a half-loaded graph gives back.
            self.staged = self.next = self.checking = None
            raise
        finally:
            if weighty:
                gc.threshold(-1)
                self.runtime.guard(False)

    def graph_with_id(self, data: bytearray) -> Any:
        graph = self.runtime.graph
        if not graph or graph.id != word(data, 0):
            raise ValueError("replaced")
        return graph

    def status(self) -> bytearray:
        buffer = bytearray(48)
        self.runtime.report(buffer, 0)
        return buffer

    def hello(self, data: bytearray, size: int) -> bytes:
        self.bye(data, size)
        self.identity["modules"] = [name[7:] for name in sys.modules if name.startswith("kabuki_")]
        return json.dumps(self.identity).encode()

    def bye(self, data: bytearray, size: int) -> None:
        self.staged = self.next = self.checking = None
        if self.runtime.graph:
            self.runtime.graph.streams = []

    def begin(self, data: bytearray, size: int) -> None:
        self.staged = None
        self.staged = bytearray(word(data, 0))

    def data(self, data: bytearray, size: int) -> None:
        at = word(data, 0)
        memoryview(self.staged)[at : at + size - 4] = memoryview(data)[4:size]

    def define(self, data: bytearray, size: int) -> None:
        define(*named(data, size))

    def load(self, data: bytearray, size: int) -> None:
        """Takes the size of the image. Without one, it only drops a graph that was being loaded."""
        self.next = self.checking = None
        if size:
            self.next = Graph()
            self.checking = unpack(self.next, word(data, 0), self.runtime.engine)
            next(self.checking)

    def check(self, data: bytearray, size: int) -> None:
        """Takes the next piece of the image."""
        if self.checking.send(data[:size]):
            self.next.clear_state()
            self.checking = None

    def describe(self, data: bytearray, size: int) -> None:
        """Takes the next piece. They stay apart, to fill gaps in the heap."""
        self.next.described.append(bytes(data[:size]))

    def commit(self, data: bytearray, size: int) -> bytearray:
        if self.checking:
            raise ValueError("unchecked")
        graph = self.next
        self.next = None
        old = self.runtime.graph
        graph.id, params = unpack_from("<IH", data)
        graph.arm_timeouts()
        # Pairs of a new index and an old one: first the params, then the slots that hold state.
        pairs = halfwords(data, 6, size)
        for at in range(0, len(pairs), 2):
            if at < 2 * params:
                graph.carry_param(pairs[at], old, pairs[at + 1])
            else:
                graph.slots[pairs[at]] = old.slots[pairs[at + 1]]
        # Params are set through this, since making a float would allocate.
        graph.slot_bytes = uctypes.bytearray_at(uctypes.addressof(graph.slots), 4 * len(graph.slots))
        self.runtime.start(graph)
        return self.status()

    def stream(self, data: bytearray, size: int) -> None:
        """Graph id 0 means the one being loaded, whose first tick is then not missed."""
        graph = self.graph_with_id(data) if word(data, 0) else self.next
        slots = halfwords(data, 10, size)
        stream: Any = None
        if slots:
            if max(slots) >= len(graph.slots):
                raise ValueError("no such slot")
            size = 12 + 4 * len(slots)
            stream = Frame(size)
            stream.index, number, stream.every = unpack_from("<HHH", data, 4)
            self.runtime.link.post(stream, FRAME_SAMPLE, number, size)
            stream.left = 0
            stream.slots = slots
            stream.wait = -(self.runtime.ticks if word(data, 0) else 0) % stream.every
        graph.set_stream(data[4], stream)

    def set(self, data: bytearray, size: int) -> int:
        graph = self.graph_with_id(data)
        now_ms = ticks_ms()
        if data[4] and ticks_diff(now_ms, word(data, 5)) > 0:
            raise ValueError("expired")
        slot_bytes = graph.slot_bytes
        for at in range(9, size, 6):
            param = graph.params[data[at] | data[at + 1] << 8]
            for byte in range(4):
                slot_bytes[4 * param.slot + byte] = data[at + 2 + byte]
            param.since = now_ms
            param.was_set = True
        return self.runtime.ticks

    def get(self, data: bytearray, size: int) -> bytearray:
        slots = self.graph_with_id(data).slots
        result = self.status() + pack("<I", self.runtime.tick_ms)
        return result + bytes(array("f", [slots[slot] for slot in halfwords(data, 4, size)]))

    def stop(self, data: bytearray, size: int) -> bytearray:
        self.runtime.stop()
        return self.status()

    def resume(self, data: bytearray, size: int) -> bytearray:
        self.runtime.resume()
        return self.status()

    def restart(self, data: bytearray, size: int) -> bytearray:
        self.graph_with_id(data)
        self.runtime.restart()
        return self.status()

    def read(self, data: bytearray, size: int) -> bytes:
        """The fault's traceback, or one piece of the description, which is empty past the last."""
        pieces = self.graph_with_id(data).described[word(data, 5) :][:1]
        return b"\0" + (self.runtime.fault if data[4] else b"".join(pieces))

    def stats(self, data: bytearray, size: int) -> bytearray:
        """Collecting takes milliseconds, so it is done only when asked for, before a flash."""
        if data[0]:
            gc.collect()
        return self.status() + pack("<I", gc.mem_free())

    def call(self, data: bytearray, size: int) -> bytes:
        name, payload = named(data, size)
        return b"\0" + (sys.modules[name].call(self.runtime, payload) or b"")
