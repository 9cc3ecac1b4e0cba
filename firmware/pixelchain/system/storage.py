"""The flash, as the file system sees it. Every read and write of a file comes through here."""

import vfs
from flashbdev import bdev

from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

senders: list[Any] = []  # The UARTs that send frames by themselves.


def let_frames_leave() -> None:
    """A write to the flash could hold a refill up, and so tear a frame."""
    for sender in senders:
        sender.flush()


class Flash:
    """Loading a job is mostly small reads, and frames are drawn between them."""

    def readblocks(self, block: int, data: Any, offset: int) -> Any:
        give_way()
        return bdev.readblocks(block, data, offset)

    def writeblocks(self, block: int, data: Any, offset: int) -> Any:
        give_way()
        let_frames_leave()
        return bdev.writeblocks(block, data, offset)

    def ioctl(self, operation: int, argument: int) -> Any:
        """It erases too."""
        give_way()
        let_frames_leave()
        return bdev.ioctl(operation, argument)


def mount(file_system: Any = bdev) -> None:
    """By default as the port does. That mends what an exception within `Flash` has left half done."""
    let_frames_leave()
    vfs.umount("/")
    vfs.mount(file_system, "/")
