"""Drives slide.ts to 30 degrees over HTTP. With `kabuki dev slide.ts --virtual` running: python3 drive.py"""

import json
import os
import sys
import time
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

URL = os.environ.get("KABUKI_URL", "http://127.0.0.1:7373")
TOKEN = os.environ.get("KABUKI_TOKEN", "")


def call(method: str, **params: Any) -> Any:
    request = Request(
        f"{URL}/api/{method}", json.dumps(params).encode(), {"Authorization": f"Bearer {TOKEN}"}
    )
    try:
        with urlopen(request, timeout=30) as reply:
            return json.load(reply)
    except HTTPError as refusal:
        sys.exit(json.load(refusal)["error"]["message"])
    except URLError as failure:
        sys.exit(f"No daemon answers at {URL}: {failure.reason}")


call("graph.restart")
while (angle := call("values.get")["values"]["angle"]) < 30:
    # speed has a timeout, so it must be set again and again.
    call("params.set", values={"speed": 60})
    time.sleep(0.02)
call("params.set", values={"speed": 0})
print(f"Arrived at {angle:.0f} degrees.")
