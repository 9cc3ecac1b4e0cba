"""The port's partition for files. Here they are in a folder, so it only reports that it is written."""

import _world

_ERASE = 6


class _Partition:
    def readblocks(self, block: int, data: bytearray, offset: int = 0) -> None:
        pass

    def writeblocks(self, block: int, data: bytes, offset: int = 0) -> None:
        _world.call("block_written")

    def ioctl(self, operation: int, argument: int) -> int:
        if operation == _ERASE:
            _world.call("block_written")
        return 0


bdev = _Partition()
