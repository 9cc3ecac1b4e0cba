"""Takes a pattern in pages, since a long one is more than the heap has room for.

They gather in the pattern's draft, which replaces it only once its checksum is right.
"""

from pixelchain.lights.visiting.stored_pixels import read_tiles
from pixelchain.system import checks
from pixelchain.system.visiting import files
from pixelchain.system.wire_json import parse_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import PatternHeader


def _follows(draft: str, header: Any, start: int, reads_all: bool) -> bool:
    """Whether the draft is this pattern's, and has `start` values."""
    try:
        with open(draft, "rb") as file:
            line = file.readline()
            for _ in read_tiles(header, file) if reads_all else ():
                pass
            ours = parse_object(line) == dict(header, version=files.FORMAT_VERSION)
            return ours and file.seek(0, 2) == len(line) + 2 * start
    except (OSError, ValueError):
        return False


def add(name: str, header: PatternHeader, start: int, pieces: list[Any], last: bool) -> None:
    draft = name + ".tmp"
    if start and not _follows(draft, header, start, False):
        raise checks.invalid("start", "where the last page of this pattern ended")
    try:
        if start:
            with open(draft, "ab") as file:
                for piece in pieces:
                    file.write(piece)
        else:
            files.write_draft(name, dict(header), pieces)
        if last:
            if not _follows(draft, header, header["pixels"] * len(header["emitters"]), True):
                files.discard(draft)
                raise checks.invalid("crc", "the CRC-32 of all the pattern's values")
            files.adopt_draft(name)
    except OSError as error:
        files.discard(draft)
        raise files.refusal(error)
