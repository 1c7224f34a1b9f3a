"""A loaded graph: its slots, its params and the work of one tick."""

from time import ticks_add, ticks_diff, ticks_ms, ticks_us

from kabuki_constants import MOST_STREAMS
from kabuki_wiring import make_safe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def read_if_due(part: Any, now: int) -> None:
    every = part.device.read_every_us
    if every:
        early = ticks_diff(part.due, now)
        # Further off than a whole period, it is really long past: the clock has wrapped.
        if 0 < early <= every:
            return
        part.due = ticks_add(part.due if -every < early <= 0 else now, every)
    part.device.read()


class Graph:
    # Filled by kabuki_image.unpack.
    millihertz: int
    start_stopped: int
    watchdog_ms: int
    first_result: int
    slots: Any
    ports: Any
    init_slots: Any
    init_values: Any
    runs: list[Callable[[], object]]

    def __init__(self) -> None:
        self.params: list[Any] = []
        self.parts: list[Any] = []
        self.streams: list[Any] = []
        self.id = 0
        self.described: list[bytes] = []

    def list_work(self) -> None:
        """Sorts out once what each tick would otherwise have to look for."""
        self.readers = [part for part in self.parts if hasattr(part.device, "read")]
        self.writers = [part.device for part in self.parts if hasattr(part.device, "write")]
        self.servers = [part.device for part in self.parts if hasattr(part.device, "serve")]
        self.timed = [param for param in self.params if param.timeout_ms]
        self.triggers = [param.slot for param in self.params if param.is_trigger]
        self.read_at_once()

    def read_at_once(self) -> None:
        for part in self.readers:
            part.due = ticks_us()

    def clear_state(self) -> None:
        slots = self.slots
        for slot in range(self.first_result, len(slots)):
            slots[slot] = 0
        for index, slot in enumerate(self.init_slots):
            slots[slot] = self.init_values[index]

    def carry_param(self, index: int, old: Any, old_index: int) -> None:
        """One that nobody set takes its new default, so that editing a default shows."""
        param = self.params[index]
        before = old.params[old_index]
        value = old.slots[before.slot]
        if before.timeout_ms:
            param.since = before.since
        if param.timeout_ms and param.since is None:
            self.slots[param.slot] = param.failsafe
        elif before.was_set and param.least <= value <= param.most:
            self.slots[param.slot] = value
            param.was_set = True

    def arm_timeouts(self) -> None:
        for param in self.params:
            param.since = ticks_ms()

    def expire_params(self, now_ms: int) -> None:
        for param in self.timed:
            if param.since is not None and ticks_diff(now_ms, param.since) >= param.timeout_ms:
                self.slots[param.slot] = param.failsafe
                param.since = None
                param.was_set = False

    def clear_triggers(self) -> None:
        for slot in self.triggers:
            self.slots[slot] = 0

    def tick(self, now: int) -> None:
        # With more locals, MicroPython would put this call's frame on the heap, which is slow.
        for work in self.readers:
            read_if_due(work, now)
        for work in self.runs:
            work()
        for work in self.writers:
            work.write()

    def safe(self) -> None:
        make_safe(self, self.parts, False)

    def set_stream(self, index: int, stream: Any) -> None:
        streams = [other for other in self.streams if other.index != index]
        if stream and index < MOST_STREAMS:
            streams.append(stream)
        self.streams = streams
