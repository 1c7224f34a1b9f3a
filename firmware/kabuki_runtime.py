"""The life of the board: when to tick, and what a stop, a fault or a new graph does."""

from struct import pack_into
from time import ticks_add, ticks_diff, ticks_ms, ticks_us

from kabuki_constants import (
    FRAME_HEADER,
    FRAME_STATUS,
    HEARTBEAT_MS,
    LONGEST_WATCHDOG_MS,
    SAMPLE_VALUES,
    STATUS_FAULTED,
    STATUS_LOADED,
    STATUS_STOPPED,
    WRAP_MASK,
)
from kabuki_link import traceback_of
from kabuki_wiring import hand_over, make_safe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Runtime:
    link: Any

    def __init__(self, engine: Any, pyb: Any) -> None:
        self.engine = engine
        self.pyb = pyb
        self.graph: Any = None
        self.watchdog: Any = None
        self.reserve: Any = None
        self.stopped = self.pressed = False
        self.fault = b""
        self.run = self.beats = self.clock_laps = 0
        self.now_ms = self.beat_ms = self.tick_ms = ticks_ms()
        self.begin_run()

    def begin_run(self) -> None:
        self.ticks = self.tick_laps = self.overruns = self.dropped = self.busy_us = self.worst_us = (
            self.spare
        ) = 0
        self.due = ticks_us()
        if self.fault:
            self.fault = b""
            self.blink(False)
        if self.graph:
            self.run = self.run + 1 & WRAP_MASK
            if self.stopped:
                self.safe()

    def arm(self) -> None:
        """Sets heap aside for stopping, when a driver has taken the rest. Even an address is an object."""
        # In pieces, so that a resume finds room for it again.
        self.reserve = self.reserve or [bytearray(250) for _ in range(10)]

    def safe(self) -> None:
        self.reserve = None
        if self.graph:
            self.graph.safe()

    def start(self, graph: Any) -> None:
        self.arm()
        hand_over(self.graph, graph, self)
        self.graph = graph
        self.begin_run()

    def restart(self) -> None:
        graph = self.graph
        if not all(part.device for part in graph.parts):
            raise ValueError("a driver is shut: flash again")
        self.arm()
        graph.clear_state()
        graph.clear_triggers()
        graph.list_work()
        for part in graph.parts:
            part.device.reset()
        for stream in graph.streams:
            stream.wait = 0
        self.begin_run()

    def stop(self) -> None:
        self.stopped = True
        self.safe()

    def resume(self) -> None:
        self.arm()
        if self.stopped and self.graph:
            # What was fired during a stop must not go off when it ends.
            self.graph.clear_triggers()
            self.due = ticks_us()
        self.stopped = False

    def leave(self) -> None:
        """Inputs are closed, or their interrupts would run on under the REPL. Outputs stay at failsafe."""
        self.safe()
        graph = self.graph
        if graph:
            make_safe(graph, [part for part in graph.parts if part.inputs and not part.failsafes], True)
        if self.fault:
            self.blink(False)
        self.guard(True)
        self.link.wire.close()

    def fail(self, error: BaseException) -> None:
        self.safe()
        self.fault = traceback_of(error)
        self.pressed = True
        self.beat_ms = ticks_add(ticks_ms(), -HEARTBEAT_MS)

    def guard(self, relaxed: bool) -> None:
        """Sets the watchdog to the graph's time, or to its longest. Once started it cannot be stopped."""
        timeout = self.graph.watchdog_ms if self.graph and not relaxed else 0
        if self.pyb and (timeout or self.watchdog):
            # A new time counts from the first feed after the chip has taken it in. The second call waits.
            for _ in range(2):
                self.watchdog = __import__("machine").WDT(timeout=timeout or LONGEST_WATCHDOG_MS)
            self.watchdog.feed()

    def blink(self, lit: bool) -> None:
        """Red and blue in turn. Blue is LED 4, but LED 3 on a Pyboard D."""
        pyb = self.pyb
        if pyb:
            try:
                blue = pyb.LED(4)
            except ValueError:
                blue = pyb.LED(3)
            for led, phase in ((pyb.LED(1), 0), (blue, 256)):
                (led.on if lit and ticks_ms() & 256 == phase else led.off)()

    def show_fault(self) -> None:
        self.blink(True)
        was_pressed = self.pressed
        self.pressed = self.pyb and self.pyb.Switch()()
        if self.pressed and not was_pressed:
            self.restart()

    def read_clock(self) -> None:
        now_ms = ticks_ms()
        self.clock_laps += now_ms < self.now_ms
        self.now_ms = now_ms

    def report(self, buffer: bytearray, at: int) -> None:
        self.read_clock()
        graph = self.graph
        flags = (STATUS_STOPPED if self.stopped else 0) | (STATUS_FAULTED if self.fault else 0)
        self.beats = self.beats + 1 & WRAP_MASK
        pack_into(
            "<12I",
            buffer,
            at,
            self.beats,
            flags | STATUS_LOADED if graph else flags,
            graph.id if graph else 0,
            self.run,
            self.ticks,
            self.tick_laps,
            self.now_ms,
            self.clock_laps,
            self.overruns,
            self.dropped,
            self.busy_us,
            self.worst_us,
        )

    def beat(self, now_ms: int) -> None:
        link = self.link
        self.read_clock()
        self.beat_ms = now_ms
        link.wire.unblock()
        link.check_silence(now_ms)
        if link.attached and not link.status.left:
            self.report(link.status.encoded, FRAME_HEADER)
            link.post(link.status, FRAME_STATUS, self.beats, 48)

    # From here on, each attribute costs a Pyboard about 200 instructions a tick, and each call about 600.

    def tick(self, graph: Any, now: int, late: int, now_ms: int) -> None:
        period = graph.period_us
        if late >= period:
            late //= period
            self.overruns = self.overruns + late & WRAP_MASK
            period += late * period
        if graph.remainder:
            # The period's fraction of a microsecond adds up here, so that any rate is exact in the long run.
            self.spare += graph.remainder
            period += self.spare // graph.millihertz
            self.spare %= graph.millihertz
        self.due = ticks_add(self.due, period)
        for work in graph.work:
            work()
        tick = self.ticks
        self.tick_ms = now_ms
        link = self.link
        for stream in graph.streams:
            if stream.wait:
                stream.wait -= 1
            elif link.attached:
                stream.wait = stream.every - 1
                if stream.left:
                    self.dropped = self.dropped + 1 & WRAP_MASK
                else:
                    # Its header never changes, and was written when the stream was made.
                    encoded = stream.encoded
                    size = stream.left = stream.size
                    pack_into("<III", encoded, FRAME_HEADER, self.run, tick, now_ms)
                    self.engine.gather(encoded, graph.slots, stream.slots, size - (SAMPLE_VALUES + 4) >> 2)
                    link.seal(encoded, size - 4)
                    if link.sending or link.backlog:
                        link.backlog = True
                    else:
                        link.sending = stream
        if graph.triggers:
            graph.clear_triggers()
        if tick < WRAP_MASK:
            self.ticks = tick + 1
        else:
            self.ticks = 0
            self.tick_laps += 1
        took = ticks_diff(ticks_us(), now)
        self.busy_us = ticks_add(self.busy_us, took)
        if took > self.worst_us:
            self.worst_us = took

    def step(self) -> int:
        """Does what is due. Returns how many microseconds may pass before the next call, or -1 to leave."""
        link = self.link
        now_ms = ticks_ms()
        if self.watchdog:
            self.watchdog.feed()
        graph = self.graph
        # Before commands, so that a late one cannot be taken for a param that was kept alive.
        if graph and graph.timed:
            graph.expire_params(now_ms)
        # With no daemon, whatever follows a Ctrl-C is the REPL's, so it has to stay unread. A command
        # that has just begun is taken whole, or a graph with long ticks would take seconds to be greeted.
        busy = link.wire.read(link.chunk, 64 if link.attached or not link.filled else 1)
        if busy:
            link.take(busy)
            if link.interrupted:
                return -1
            graph = self.graph
        now = ticks_us()
        deadline = -1
        longest_wait = 10000
        if graph:
            try:
                if self.fault:
                    self.show_fault()
                else:
                    if not self.stopped:
                        late = ticks_diff(now, self.due)
                        if late >= 0:
                            self.tick(graph, now, late, now_ms)
                        elif late < -1 - graph.period_us:  # The clock has wrapped during a long sleep.
                            self.due = now
                        deadline = self.due
                    for device in graph.servers:
                        longest_wait = 1000
                        device.serve()
            except BaseException as error:  # A driver's sys.exit() too.
                self.fail(error)
        if deadline < 0:
            deadline = ticks_add(now, 20000)
        if not 0 <= ticks_diff(now_ms, self.beat_ms) < HEARTBEAT_MS:
            self.beat(now_ms)
        link.deadline = deadline
        if link.sending and link.send_frame(link.sending):
            busy += link.moved
        elif link.backlog:
            busy += link.send_waiting(graph.streams if graph else ())
        wait = 0 if busy else ticks_diff(deadline, ticks_us())
        return longest_wait if wait > longest_wait else wait if wait > 0 else 0
