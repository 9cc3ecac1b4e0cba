"""The unix port's `os`, with the ESP32's `uname`, and a flash that can fill up or lose power."""

import builtins
from collections import namedtuple

import uos
from _world import call, plain_open
from uos import listdir, stat, urandom  # noqa: F401

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def uname() -> Any:
    return namedtuple("uname", "machine")(call("uname"))


class _File:
    def __init__(self, path: str, mode: str) -> None:
        call("flash", "open", path)
        self.path = path
        self.file = plain_open(path, mode)

    def write(self, data: Any) -> None:
        call("flash", "write", self.path)
        self.file.write(data)

    def __enter__(self) -> Any:
        return self

    def close(self, *_: object) -> None:
        self.file.close()
        call("flash", "close", self.path)

    __exit__ = close


builtins.open = lambda path, mode="r": (plain_open if mode[0] == "r" else _File)(path, mode)


def __getattr__(name: str) -> Any:
    """rename, remove, mkdir and rmdir."""
    function = getattr(uos, name)
    return lambda *paths: call("flash", name, paths[-1]) or function(*paths)
