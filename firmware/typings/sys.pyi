from typing import Any, NoReturn

implementation: Any
# Anything with attributes will do for a module.
modules: dict[str, Any]
path: list[str]
platform: str
stderr: Any
stdin: Any
stdout: Any
version: str
version_info: tuple[int, int, int]

def exit(status: object = ..., /) -> NoReturn: ...
def print_exception(error: BaseException, file: Any = ..., /) -> None: ...
