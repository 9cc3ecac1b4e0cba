"""The unix port's `os`, with the ESP32's `uname`, and a flash that can fill up or lose power."""

import builtins
from collections import namedtuple

import uos
from _vfs import mounted
from _world import call, plain_open
from uos import listdir, stat, urandom  # noqa: F401

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def uname() -> Any:
    return namedtuple("uname", "machine")(call("uname"))


def _change(operation: str, path: str) -> None:
    """As littlefs does, it reads, erases and writes."""
    call("flash", operation, path)
    device = mounted["/"]
    device.readblocks(0, b"", 0)
    device.ioctl(6, 0)
    device.writeblocks(0, b"", 0)


def _open(path: str, mode: str = "r") -> Any:
    mounted["/"].readblocks(0, b"", 0)
    return (plain_open if mode[0] == "r" else _File)(path, mode)


class _File:
    def __init__(self, path: str, mode: str) -> None:
        _change("open", path)
        self.path = path
        self.file = plain_open(path, mode)

    def write(self, data: Any) -> None:
        call("flash", "write", self.path)
        self.file.write(data)

    def __enter__(self) -> Any:
        return self

    def close(self, *_: object) -> None:
        self.file.close()
        _change("close", self.path)

    __exit__ = close


builtins.open = _open


def __getattr__(name: str) -> Any:
    """rename, remove, mkdir and rmdir."""
    function = getattr(uos, name)
    return lambda *paths: _change(name, paths[-1]) or function(*paths)
