"""Turns a module's `asm_thumb` functions into machine code, with MicroPython's own assembler."""

import io
import subprocess
import tempfile
from pathlib import Path

ASSEMBLER_KIND = 3
# The constants that are stored as a length and their text: str and bytes, then int, float and complex.
TERMINATED_KINDS = (5, 6)
TEXT_KINDS = (*TERMINATED_KINDS, 7, 8, 9)
TUPLE_KIND = 10


class MpyReader(io.BytesIO):
    """Reads version 6 of the .mpy format."""

    def number(self) -> int:
        value = 0
        while True:
            byte = self.read(1)[0]
            value = value << 7 | byte & 127
            if byte < 128:
                return value

    def skip_constant(self) -> None:
        kind = self.read(1)[0]
        if kind in TEXT_KINDS:
            self.read(self.number() + (kind in TERMINATED_KINDS))
        elif kind == TUPLE_KIND:
            for _ in range(self.number()):
                self.skip_constant()

    def machine_code(self) -> list[bytes]:
        """That of the next function and of those inside it."""
        header = self.number()
        body = self.read(header >> 3)
        if header & 3 == ASSEMBLER_KIND:
            for _ in ("flags", "argument count", "result type"):
                self.number()
            return [body]
        children = self.number() if header & 4 else 0
        return [code for _ in range(children) for code in self.machine_code()]


def assemble(mpy_cross: str, name: str, source: str) -> list[bytes]:
    """In the order of the source."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name + ".py")
        path.write_text(source)
        done = subprocess.run([mpy_cross, "-march=armv7emsp", path.name], cwd=folder, capture_output=True)
        if done.returncode:
            raise SyntaxError("mpy-cross: " + (done.stdout + done.stderr).decode())
        reader = MpyReader(path.with_suffix(".mpy").read_bytes())
    if reader.read(4)[:2] != b"M\x06":
        raise ValueError("mpy-cross writes a format other than 6. Install that of MicroPython 1.19 or later.")
    names, constants = reader.number(), reader.number()
    for _ in range(names):
        size = reader.number()
        if not size & 1:
            reader.read((size >> 1) + 1)
    for _ in range(constants):
        reader.skip_constant()
    return reader.machine_code()
