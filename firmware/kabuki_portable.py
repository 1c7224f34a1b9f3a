"""The engine in plain Python, for wherever the assembler one does not run.

Storing into `slots` rounds to float32, so an opcode of several steps stores each one.
"""

from binascii import crc32
from math import floor, sqrt
from struct import pack_into

from kabuki_constants import (
    HOLD,
    OP_ABS,
    OP_ADD,
    OP_CLAMP,
    OP_CYCLE,
    OP_DIV,
    OP_EQ,
    OP_FINITE,
    OP_FLOOR,
    OP_INSIDE,
    OP_KEY,
    OP_LE,
    OP_LEVEL,
    OP_LT,
    OP_MIN,
    OP_MUL,
    OP_MULADD,
    OP_NEG,
    OP_SEEK,
    OP_SELECT,
    OP_SQRT,
    OP_SUB,
    PORT_FAILSAFE,
    PORT_WORDS,
    SAMPLE_VALUES,
)
from kabuki_ports import drive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

NAN = float("nan")


def whole_up_to(value: float, most: int) -> int:
    return (int(value) if value < most else most) if value > 0 else 0


def run(code: Any, slots: Any, ports: Any, result: int) -> None:
    for at in range(0, len(code) - 4, 4):
        op = code[at]
        a = slots[code[at + 1]]
        second = code[at + 2]
        # The opcodes are numbered by their operands, so that a few comparisons find any of them.
        if op <= OP_CYCLE:
            b = slots[second]
            if op <= OP_FLOOR:
                if op == OP_NEG:
                    a = -a
                elif op == OP_ABS:
                    a = abs(a)
                elif op == OP_SQRT:
                    a = sqrt(a) if a >= 0 else NAN
                elif op == OP_FLOOR and abs(a) < 1e7:  # A larger float32 is whole already.
                    a = floor(a)
            elif op <= OP_DIV:
                if op == OP_ADD:
                    a += b
                elif op == OP_MUL:
                    a *= b
                elif op == OP_SUB:
                    a -= b
                else:
                    a = a / b if b else 0
            elif op < OP_LT:
                if not (a < b if op == OP_MIN else a > b) and a == a:
                    a = b
            elif op <= OP_EQ:
                a = a < b if op == OP_LT else a <= b if op == OP_LE else a == b
            elif op == OP_FINITE:
                if a - a:
                    a = b
            else:  # CYCLE
                before = slots[result]
                slots[result] = before + a
                a = slots[result]
                if not a - a:
                    a = 0 if a > b else b if a < 0 else a
                if a - a:
                    a = before
        elif op <= OP_INSIDE:
            b = slots[second]
            c = slots[code[at + 3]]
            if op == OP_CLAMP:
                if b <= c:
                    a = b if a < b else c if a > c else a
                else:
                    a = (c if a < c else b if a > b else a) if b > c else NAN
            elif op == OP_SELECT:
                a = b if a else c
            elif op == OP_MULADD:
                slots[result] = a * b
                a = slots[result] + c
            elif op == OP_INSIDE:
                a = b <= a <= c
            else:  # LERP
                slots[result] = b - a
                slots[result] *= c
                a += slots[result]
        elif op <= OP_KEY:
            count = code[at + 3]
            if op == OP_KEY:
                part = slots[code[at + 1] + 1]
                second += whole_up_to(a, count - 2)
                a = slots[second]
                slots[result] = slots[second + 1] - a
                slots[result] *= part
                a += slots[result]
            elif op == OP_SEEK:
                found = 0
                for slot in range(second, second + count):
                    if slots[slot] <= a:
                        found += 1
                a = found
            else:  # PICK
                a = slots[second + whole_up_to(a, count - 1)]
        else:
            port = (code[at + 3] if op == OP_LEVEL else second) * PORT_WORDS
            before = slots[result]
            if a - a:
                level = ports[port + PORT_FAILSAFE]
                if level != HOLD:
                    drive(ports, port, level)
            elif op == OP_LEVEL:
                b = slots[second + 1]
                low = slots[second + 2]
                high = slots[second + 3]
                slots[result] = a * slots[second]
                slots[result] += b
                a = slots[result]
                a = a if a > low else low
                drive(ports, port, whole_up_to(a if a < high else high, 0xFFFFFFFF))
            else:  # FLAG
                drive(ports, port, 1 if a else 0)
            a = before
        slots[result] = a
        result += 1


def prepare(code: Any, slots: Any, ports: Any, first_result: int, constants: int) -> Callable[[], object]:
    """Returns what runs one tick. `code` is four halfwords an instruction, then four zeros.

    The first `constants` slots never change.
    """
    return lambda: run(code, slots, ports, first_result)


def gather(frame: bytearray, slots: Any, chosen: Any, count: int) -> None:
    """Copies the chosen slots into a sample frame."""
    for index in range(count):
        pack_into("<f", frame, SAMPLE_VALUES + 4 * index, slots[chosen[index]])


def seal(frame: bytearray, size: int) -> bool:
    """Puts the CRC of the first `size` bytes after them, and says whether it was there already."""
    before = frame[size : size + 4]
    pack_into("<I", frame, size, crc32(memoryview(frame)[:size]))
    return before == frame[size : size + 4]
