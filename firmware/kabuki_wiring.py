"""Hands the hardware from one graph to the next, leaving alone what both use."""

import sys

from kabuki_constants import PORT_ADDRESS, PORT_LEVEL, PORT_MASK, PORT_WORDS
from kabuki_device import Device
from kabuki_ports import drive_failsafes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def open_part(part: Any, runtime: Any) -> None:
    name, folded, blob = part.spec
    args = [arg >> 1 ^ -(arg & 1) for arg in folded]
    module: Any = sys.modules.get("kabuki_" + name)
    if runtime.pyb and not module:
        raise ValueError("no driver " + name)
    driver = module.Driver if module else Device
    part.device = driver(part.parent and part.parent.device, args, blob, part.failsafes)


def bind(graph: Any, part: Any, runtime: Any) -> None:
    device = part.device
    device.runtime = runtime
    device.slots = graph.slots
    device.first = part.first
    device.taps = part.taps
    device.ports = ports = graph.ports
    device.first_port = part.first_port
    for port in range(len(part.failsafes)):
        at = (part.first_port + port) * PORT_WORDS
        ports[at + PORT_ADDRESS], ports[at + PORT_MASK] = device.register(port)


def make_safe(graph: Any, parts: list[Any], close: bool) -> None:
    """Registers first, since they are quick. One driver's error must not hold up the rest."""
    for part in parts:
        drive_failsafes(graph.ports, part.first_port, len(part.failsafes))
    for step in ("safe", "close") if close else ("safe",):
        for part in reversed(parts):
            try:
                if part.device:
                    getattr(part.device, step)()
            except Exception as error:
                sys.print_exception(error)
    if close:
        for part in parts:
            part.device = None


def hand_over(old: Any, new: Any, runtime: Any) -> None:
    """If a driver of the new graph fails to open, the old graph gets its hardware back."""
    spare = old.parts[:] if old else []
    twins = {None: None}
    for part in new.parts:
        for twin in spare:
            if (
                twin.spec == part.spec
                and twin.device
                and twins.get(part.parent, part) is twin.parent
                and (twin.inputs, len(twin.failsafes)) == (part.inputs, len(part.failsafes))
            ):
                spare.remove(twin)
                twins[part] = twin
                break
    make_safe(old, spare, True)
    opened = []
    try:
        for part in new.parts:
            twin: Any = twins.get(part)
            if twin:
                part.device = twin.device
                for index in range(part.inputs):
                    new.slots[part.first + index] = old.slots[twin.first + index]
                for port in range(len(part.failsafes)):
                    new.ports[(part.first_port + port) * PORT_WORDS + PORT_LEVEL] = part.device.level(port)
            else:
                open_part(part, runtime)
                opened.append(part)
            bind(new, part, runtime)
        new.list_work()
    except Exception:
        make_safe(new, opened, True)
        if old:
            try:
                for part in old.parts:
                    if not part.device:
                        open_part(part, runtime)
                    bind(old, part, runtime)
                old.list_work()
            except Exception as error:
                runtime.fail(error)
        raise
