"""Run at the REPL, before any firmware is there: prints what board this is."""

import gc
import json
import os
import sys
from binascii import hexlify

facts: dict[str, object] = {"release": sys.implementation.version[:3], "free": gc.mem_free()}
try:
    import machine
    import pyb  # noqa: F401 (the drivers need it)
    import stm  # noqa: F401

    facts["machine"] = os.uname().machine
    facts["resetCause"] = machine.reset_cause()
    facts["uid"] = hexlify(machine.unique_id()).decode()
except ImportError:
    pass
print(json.dumps(facts))
