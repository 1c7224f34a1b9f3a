"""The engine for a Cortex-M4 or M7 with an FPU. It offers what kabuki_portable does, and allocates nothing.

Importing it runs a self-test, and raises if that fails. On any other CPU its parts do not assemble.
"""

import sys
from array import array

import uctypes
from kabuki_fast_room import frame_room

# isort: split
from kabuki_constants import OPERANDS
from kabuki_fast_check import self_test
from kabuki_fast_tick import MARK, run_code
from kabuki_fast_tools import gather, link_code, seal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def find_handlers() -> Any:
    """For each opcode, how many halfwords its handler lies past handler 0. Assembler cannot list labels."""
    nothing = array("H", (0, 0, 0, 0))
    machine_code = uctypes.bytes_at(run_code(nothing, nothing, 0, 0), 1024)
    handlers = array("H", (0,))
    for op in range(1, len(OPERANDS) // 3 + 1):
        # Handler 0 is two halfwords long, and a mark is one.
        handlers.append(machine_code.index(bytes((op, MARK))) // 2 + 3)
    return handlers


HANDLERS = find_handlers()
# The room for call frames, from the end of the self-test until the first tick of a graph.
held: list[list[int]] = []


def prepare(code: Any, slots: Any, ports: Any, first_result: int, constants: int) -> Callable[[], object]:
    """Returns what runs one tick. It rewrites `code`: four halfwords an instruction, then four zeros."""
    link_code(code, HANDLERS)
    offset = 4 * first_result

    def tick() -> None:
        if held:
            held.pop().clear()
        run_code(code, slots, ports, offset)

    return tick


try:
    self_test(prepare, gather, seal)
finally:
    del self_test, find_handlers, sys.modules["kabuki_fast_check"]
held.append(frame_room)
