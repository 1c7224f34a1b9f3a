"""The files of the boot folder, for storing a graph. A request is a line of JSON, then any data."""

import gc
import json
import os
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Below this much free heap, what has been gathered is written early.
SPARE_BYTES = 12000


class Upload:
    """Gathers a file in RAM, since flash is at risk from the first write to the sync."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.pieces: list[bytes] = []
        self.file: Any = None

    def add(self, piece: bytes) -> None:
        self.pieces.append(piece)
        if gc.mem_free() < SPARE_BYTES:
            self.spill()

    def spill(self) -> None:
        self.file = self.file or open(self.name, "wb")
        while self.pieces:
            self.file.write(self.pieces.pop(0))


uploads: list[Upload] = []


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
        uploads[:] = [Upload(request[1])]
    elif action == "write":
        uploads[0].add(payload[end + 1 :])
    else:
        if action == "close":
            upload = uploads.pop()
            upload.spill()
            upload.file.close()
        elif action == "rename":
            os.rename(request[1], request[2])
        else:
            os.remove(request[1])
        if hasattr(os, "sync"):
            os.sync()
