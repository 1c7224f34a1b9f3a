"""Makes modules from source in RAM, so that the board's files are left alone."""

import gc
import sys


class Module:
    pass


def define(name: str, source: bytes) -> None:
    """No source drops the module."""
    sys.modules.pop(name, None)
    if not source:
        return
    # The compiler needs long stretches of free heap.
    gc.collect()
    code = compile(source, name + ".py", "exec")
    # What the module makes then lies low in the heap, and leaves the rest in one piece.
    gc.collect()
    scope = {"__name__": name}
    exec(code, scope)
    module = Module()
    for key, value in scope.items():
        setattr(module, key, value)
    sys.modules[name] = module


def forget(prefix: str) -> None:
    for name in list(sys.modules):
        # The host of a virtual board is not ours to drop.
        if name.startswith(prefix) and name != "kabuki_host":
            del sys.modules[name]
