"""Takes a pattern in pages, since a long one is more than the heap has room for.

They gather in the pattern's draft, which replaces it only once its checksum is right.
"""

from pixelchain.lights.visiting.stored_pixels import read_tiles
from pixelchain.system import checks
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import PatternHeader


def _is_whole(name: str, header: Any) -> bool:
    """Whether the draft is all of this pattern, with the right checksum."""
    try:
        with open(name + ".tmp", "rb") as file:
            file.readline()
            for _ in read_tiles(header, file):
                pass
    except (OSError, ValueError):
        return False
    return files.draft_holds(name, header, 2 * header["pixels"] * len(header["emitters"]))


def add(name: str, header: PatternHeader, start: int, pieces: list[Any], last: bool) -> None:
    draft = name + ".tmp"
    if start and not files.draft_holds(name, header, 2 * start):
        raise checks.invalid("start", "where the last page of this pattern ended")
    try:
        if start:
            with open(draft, "ab") as file:
                for piece in pieces:
                    file.write(piece)
        else:
            files.write_draft(name, dict(header), pieces)
        if last:
            if not _is_whole(name, header):
                files.discard(draft)
                raise checks.invalid("crc", "the CRC-32 of all the pattern's values")
            files.adopt_draft(name)
    except OSError as error:
        files.discard(draft)
        raise files.refusal(error)
