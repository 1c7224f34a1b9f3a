"""Runs on the computer where socat is missing: joins standard input and output to a new pseudo-terminal."""

import os
import pty
import sys
import threading
import tty


def relay(source: int, sink: int) -> None:
    while True:
        data = os.read(source, 4096)
        if not data:
            return
        while data:
            data = data[os.write(sink, data) :]


# The terminal's own end stays open, so that it outlives each program that uses it.
controller, terminal = pty.openpty()
tty.setraw(terminal)
os.symlink(os.ttyname(terminal), sys.argv[1])
threading.Thread(target=relay, args=(controller, 1), daemon=True).start()
relay(0, controller)
