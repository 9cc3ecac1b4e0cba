"""The port's `vfs`, for a remount, which changes nothing here."""

from flashbdev import bdev

_mounted = ["/"]


def VfsLfs2(
    device: object,
    *,
    readsize: int = 32,
    progsize: int = 32,
    lookahead: int = 32,
    mtime: bool = True,
) -> object:
    cache_size = min(4096, 4 * max(readsize, progsize))
    if device is not bdev or cache_size % readsize or cache_size % progsize or 4096 % cache_size:
        raise OSError(22)
    return device


def umount(path: str) -> None:
    if path not in _mounted:
        raise OSError(22)
    _mounted.remove(path)


def mount(file_system: object, path: str) -> None:
    if path in _mounted:
        raise OSError(1)
    _mounted.append(path)
