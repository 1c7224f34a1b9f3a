"""Makes modules from source in RAM, so that the board's files are left alone."""

import gc
import sys


class Module:
    pass


def define(name: str, source: bytes) -> None:
    # The compiler needs long stretches of free heap.
    gc.collect()
    scope = {"__name__": name}
    exec(compile(source, name + ".py", "exec"), scope)
    module = Module()
    for key, value in scope.items():
        setattr(module, key, value)
    sys.modules[name] = module
