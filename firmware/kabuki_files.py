"""The files of the boot folder, for storing a graph. A request is a line of JSON, then any data."""

import json
import os
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# It stays open from piece to piece, since each close would erase flash again.
writing: list[Any] = []


def sync() -> None:
    while writing:
        writing.pop().close()
    if hasattr(os, "sync"):
        os.sync()


def describe_folder(pyb: Any) -> bytes:
    path = os.getcwd()
    disk = os.statvfs(path)
    folder = {
        "path": path,
        "usbMode": pyb.usb_mode() if pyb else None,
        "freeBytes": disk[0] * disk[4],
        "blockBytes": disk[0],
        "sizes": {name: os.stat(name)[6] for name in os.listdir() if name[:4] in ("kabu", "main", "boot")},
    }
    return json.dumps(folder).encode()


def crc_of(name: str) -> int:
    crc = 0
    with open(name, "rb") as file:
        while True:
            piece = file.read(512)
            if not piece:
                return crc
            crc = crc32(piece, crc)


def call(runtime: Any, payload: bytes) -> bytes | None:
    end = payload.index(b"\n")
    request = json.loads(payload[:end].decode())
    action = request[0]
    if action == "folder":
        return describe_folder(runtime.pyb)
    if action == "crc":
        return str(crc_of(request[1])).encode()
    if action == "read":
        with open(request[1], "rb") as file:
            file.seek(request[2])
            return file.read(512)
    if not runtime.stopped:
        raise ValueError("flash is written only while the board is stopped")
    if action == "open":
        while writing:
            writing.pop().close()
        writing.append(open(request[1], "wb"))
    elif action == "write":
        writing[0].write(memoryview(payload)[end + 1 :])
    else:
        if action == "rename":
            os.rename(request[1], request[2])
        elif action == "remove":
            os.remove(request[1])
        sync()
