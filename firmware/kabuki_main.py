"""Puts the firmware together and runs it."""

import gc
import sys
from time import sleep_ms, sleep_us

import micropython
from kabuki_channel import Console, Usb
from kabuki_commands import Commands
from kabuki_link import Link
from kabuki_runtime import Runtime

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def loop(step: Callable[[], int]) -> None:
    while True:
        wait = step()
        if wait < 0:
            return
        # A Pyboard's CPU rests in sleep_ms, but wakes only on the millisecond.
        if wait > 1500:
            sleep_ms(1)
        elif wait:
            sleep_us(min(wait, 100))


def assemble(identity: dict[str, Any], unattended: bool) -> Any:
    """Returns the Commands. `unattended` is for power-on, when no computer has the USB port open yet.

    The identity is the facts of kabuki_facts, with "protocol", "version", "boot", "engine" and "reason".
    """
    gc.collect()
    pyb: Any = "machine" in identity and __import__("pyb")
    usb = pyb and pyb.USB_VCP()
    channel = (Usb if usb and (usb.isconnected() or (unattended and not pyb.repl_uart())) else Console)(usb)
    identity["payload"] = channel.longest_payload
    engine = sys.modules.get("kabuki_unroll") or sys.modules["kabuki_" + identity["engine"]]
    runtime = Runtime(engine, pyb)
    runtime.watchdog = identity.get("watchdog")
    runtime.guard(True)
    commands = Commands(runtime, identity)
    runtime.link = Link(channel, engine.seal, commands.obey)
    return commands


def run(commands: Any) -> None:
    """Returns on Ctrl-C with no daemon attached. However it ends, the outputs are left at failsafe."""
    runtime = commands.runtime

    def leave() -> None:
        runtime.leave()
        micropython.kbd_intr(3)

    micropython.kbd_intr(-1)
    # WebAssembly collects no garbage inside a call, so its host takes the loop over after the script.
    host = sys.modules.get("kabuki_host")  # public: loop
    if host:
        return host.loop(runtime.step, leave)
    try:
        loop(runtime.step)
    finally:
        leave()
