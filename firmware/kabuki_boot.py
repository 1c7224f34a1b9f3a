"""Starts a stored graph at power-on, through the same commands that a daemon would send."""

import os
import sys
from binascii import hexlify
from time import ticks_us

from kabuki_constants import COMMAND_COMMIT, PROTOCOL_VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterator


def reset_by_watchdog() -> bool:
    try:
        import machine
    except ImportError:
        return False
    return hasattr(machine, "WDT_RESET") and machine.reset_cause() == machine.WDT_RESET


def load(commands: Any, entries: Iterator[tuple[str, bytes]], define: Callable[[str, bytes], None]) -> None:
    """An entry is a module, or a command under its number."""
    for name, data in entries:
        if name.isdigit():
            if int(name) == COMMAND_COMMIT:
                # After a hang, it must not start moving again with nobody there.
                commands.runtime.stopped = bool(commands.next.start_stopped or reset_by_watchdog())
            commands.obey(int(name), data, len(data))
        else:
            define(name, data)


def boot(
    entries: Iterator[tuple[str, bytes]],
    define: Callable[[str, bytes], None],
    forget: Callable[[str], None],
    facts: dict[str, object],
) -> None:
    """The entries are those of the firmware file, then those of the slot, which start with its heading."""
    facts["version"] = next(entries)[1].decode()
    facts["boot"] = hexlify(os.urandom(4)).decode() if hasattr(os, "urandom") else ticks_us()
    why_portable = ""
    for name, source in entries:
        if not name.startswith("kabuki_"):
            break
        if not name.startswith("kabuki_fast"):
            if why_portable or name != "kabuki_portable":
                define(name, source)
        elif not why_portable:
            try:
                define(name, source)
            except Exception as error:
                why_portable = type(error).__name__ + ": " + str(error)
                forget("kabuki_fast")
    main: Any = sys.modules["kabuki_main"]
    facts["protocol"] = PROTOCOL_VERSION
    facts["engine"] = "portable" if why_portable else "fast"
    facts["reason"] = why_portable
    commands = main.assemble(facts, True)
    try:
        load(commands, entries, define)
    except Exception as error:
        # With no graph, a daemon can still reach the board.
        sys.print_exception(error)
    main.run(commands)
