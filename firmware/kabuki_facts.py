"""Run before any firmware is there: finds what board this is."""

import os
import sys
from binascii import hexlify

facts: dict[str, object] = {"release": sys.implementation.version[:3]}
try:
    # Asked for outright, since a heap that grows does not count it as free.
    facts["roomy"] = len(bytearray(250000)) > 0
except MemoryError:
    pass
try:
    import machine
    import pyb  # noqa: F401 (the drivers need it)
    import stm

    facts["machine"] = os.uname().machine
    facts["resetCause"] = machine.reset_cause()
    facts["uid"] = hexlify(machine.unique_id()).decode()
    # A prescaler shows that an earlier program has started it. A soft reset does not stop it.
    facts["watchdog"] = hasattr(stm, "IWDG") and stm.mem32[stm.IWDG + stm.IWDG_PR]
except ImportError:
    pass
