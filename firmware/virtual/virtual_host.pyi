"""The worker's functions: see src/virtual/worker/bindings.ts."""

from typing import Any

def __getattr__(name: str) -> Any: ...
