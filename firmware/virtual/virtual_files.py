"""/flash and /sd. The files are the host's, which also models what a loss of power does to them."""

import io
import json
from binascii import a2b_base64, b2a_base64

from virtual_facts import slice_of
from virtual_host import file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FOLDER = 0x4000
FILE = 0x8000
EACCES = 13
EEXIST = 17
ENOENT = 2
FLUSH = 1
CLOSE = 4


def ask(operation: str, path: str = "", argument: str = "", offset: int = 0) -> Any:
    error, result = json.loads(file(operation, path, argument, offset))
    if error:
        raise OSError(error)
    return result


def sync() -> None:
    ask("sync", "/flash")


class File(io.IOBase):
    def __init__(self, path: str, mode: str) -> None:
        self._path = path
        self._text = "b" not in mode
        self._readable = "r" in mode or "+" in mode
        self._writable = "r" not in mode or "+" in mode
        try:
            self._data = bytearray(a2b_base64(ask("read", path)))
            exists = True
        except OSError:
            if "r" in mode:
                raise
            exists = False
        if exists and "x" in mode:
            raise OSError(EEXIST)
        if "w" in mode or not exists:
            ask("create", path)
            self._data = bytearray()
        self._at = len(self._data) if "a" in mode else 0

    def _take(self, count: int) -> Any:
        if not self._readable:
            raise OSError(EACCES)
        data = bytes(self._data[self._at : self._at + count if count >= 0 else len(self._data)])
        self._at += len(data)
        return data

    def read(self, most: int = -1) -> Any:
        data = self._take(most)
        return data.decode() if self._text else data

    def readinto(self, buffer: Any, most: Any = None) -> int:
        data = self._take(slice_of(buffer, most, None)[1])
        memoryview(buffer)[: len(data)] = data
        return len(data)

    def readline(self, most: Any = -1) -> Any:
        count = self._data.find(b"\n", self._at) + 1 - self._at
        return self.read(count if 0 < count and (most < 0 or count < most) else most)

    def readlines(self, hint: int = -1) -> Any:
        return list(self)

    def __iter__(self) -> Any:
        while self._at < len(self._data):
            yield self.readline()

    def write(self, buffer: Any, first: Any = None, second: Any = None) -> int:
        if not self._writable:
            raise OSError(EACCES)
        start, count = slice_of(buffer, first, second)
        data = bytes(memoryview(buffer))[start : start + count]
        ask("write", self._path, b2a_base64(data).decode(), self._at)
        self._data.extend(bytes(max(0, self._at + count - len(self._data))))
        self._data[self._at : self._at + count] = data
        self._at += count
        return count

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = max(0, offset + (0, self._at, len(self._data))[whence])
        return self._at

    def tell(self) -> int:
        return self._at

    def flush(self) -> None:
        if self._writable:
            ask("commit", self._path)

    def close(self) -> None:
        self.flush()
        self._readable = self._writable = False

    def ioctl(self, request: int, argument: int) -> int:
        if request == FLUSH:
            self.flush()
        elif request == CLOSE:
            self.close()
        return 0

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *details: Any) -> None:
        self.close()


class Volume:
    """What MicroPython's `vfs.mount` asks of a filesystem."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._folder = ""

    def _inner(self, path: str) -> str:
        parts: list[str] = []
        for part in (path if path.startswith("/") else self._folder + "/" + path).split("/"):
            if part == "..":
                parts = parts[:-1]
            elif part not in ("", "."):
                parts.append(part)
        return "".join("/" + part for part in parts)

    def _full(self, path: str) -> str:
        return self._root + self._inner(path)

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def chdir(self, path: str) -> None:
        if self.stat(path)[0] != FOLDER:
            raise OSError(ENOENT)
        self._folder = self._inner(path)

    def getcwd(self) -> str:
        return self._folder or "/"

    def open(self, path: str, mode: str) -> File:
        return File(self._full(path), mode)

    def stat(self, path: str) -> tuple[int, ...]:
        folder, size = ask("stat", self._full(path))
        return FOLDER if folder else FILE, 0, 0, 0, 0, 0, size, 0, 0, 0

    def statvfs(self, path: str) -> tuple[int, ...]:
        blocks, free = ask("space", self._root)
        return 512, 512, blocks, free, free, 0, 0, 0, 0, 255

    def ilistdir(self, path: str) -> Any:
        entries = ask("list", self._full(path))
        return iter([(name, FOLDER if folder else FILE, 0, size) for name, folder, size in entries])

    def mkdir(self, path: str) -> None:
        ask("mkdir", self._full(path))

    def remove(self, path: str) -> None:
        if self.stat(path)[0] == FOLDER:
            raise OSError(21)
        ask("remove", self._full(path))

    def rmdir(self, path: str) -> None:
        if self.stat(path)[0] != FOLDER:
            raise OSError(20)
        ask("remove", self._full(path))

    def rename(self, old: str, new: str) -> None:
        ask("rename", self._full(old), self._full(new))
