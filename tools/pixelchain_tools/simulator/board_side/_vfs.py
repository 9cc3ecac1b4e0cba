"""The port's `vfs`. The files are in a folder, but the stand-in for `os` calls the mounted device."""

from flashbdev import bdev

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

mounted: dict[str, Any] = {"/": bdev}


def VfsLfs2(
    device: Any,
    *,
    readsize: int = 32,
    progsize: int = 32,
    lookahead: int = 32,
    mtime: bool = True,
) -> object:
    cache_size = min(4096, 4 * max(readsize, progsize))
    if cache_size % readsize or cache_size % progsize or 4096 % cache_size:
        raise OSError(22)
    device.ioctl(1, 0)
    return device


def umount(path: str) -> None:
    if path not in mounted:
        raise OSError(22)
    del mounted[path]


def mount(file_system: object, path: str) -> None:
    if path in mounted:
        raise OSError(1)
    mounted[path] = file_system
