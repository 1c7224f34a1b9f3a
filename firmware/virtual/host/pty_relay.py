"""For a computer without socat: joins standard input and output to a new pseudo-terminal at ./tty."""

import posix
import pty
import threading
import tty


def relay(source: int, sink: int) -> None:
    while True:
        data = posix.read(source, 4096)
        if not data:
            return
        while data:
            data = data[posix.write(sink, data) :]


# The terminal's own end stays open, so that it outlives each program that uses it.
controller, terminal = pty.openpty()
tty.setraw(terminal)
posix.symlink(posix.ttyname(terminal), "tty")
threading.Thread(target=relay, args=(controller, 1), daemon=True).start()
relay(0, controller)
