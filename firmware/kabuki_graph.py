"""A loaded graph: its slots, its params and the work of one tick."""

from time import ticks_add, ticks_diff, ticks_ms, ticks_us

from kabuki_wiring import make_safe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def reader_of(device: Any, period_us: int) -> Callable[[], object]:
    every = device.read_every_us
    due = ticks_us()

    def read_if_due() -> None:
        nonlocal due
        now = ticks_us()
        early = ticks_diff(due, now)
        # Further off than a whole period, it is really long past: the clock has wrapped.
        if not 0 < early <= every:
            due = ticks_add(due if -every < early <= 0 else now, every)
            device.read()

    return read_if_due if every > period_us else device.read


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
        """Sorts out once what each tick would otherwise have to look for. Slow inputs are then due."""
        self.period_us, self.remainder = divmod(1000000000, self.millihertz)
        devices = [part.device for part in self.parts]
        self.work = [reader_of(device, self.period_us) for device in devices if hasattr(device, "read")]
        self.work += self.runs + [device.write for device in devices if hasattr(device, "write")]
        self.servers = [device for device in devices if hasattr(device, "serve")]
        self.timed = [param for param in self.params if param.timeout_ms]
        self.triggers = [param.slot for param in self.params if param.is_trigger]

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

    def safe(self) -> None:
        make_safe(self, self.parts, False)

    def set_stream(self, index: int, stream: Any) -> None:
        streams = [other for other in self.streams if other.index != index]
        if stream:
            streams.append(stream)
        self.streams = streams
