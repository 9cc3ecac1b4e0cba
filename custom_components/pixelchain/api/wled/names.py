"""Names that a board takes for what is saved from WLED."""

from collections.abc import Iterable
from itertools import count

from ..library import word

_LONGEST = 40


class Names:
    """Those of one list: the effects, presets and playlists, or else the palettes."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(map(word, taken))

    def free(self, wanted: str) -> str:
        """With a number if that is needed."""
        if not word(wanted[:_LONGEST]) or word(wanted).startswith("segments"):  # Both are refused.
            wanted = f"WLED {wanted}"
        endings = (f" {number}" if number > 1 else "" for number in count(1))
        names = (wanted[: _LONGEST - len(ending)].strip() + ending for ending in endings)
        return next(name for name in names if word(name) not in self._taken)

    def take(self, name: str) -> None:
        self._taken.add(word(name))
