"""Names that a board takes for what is saved from WLED."""

from collections.abc import Mapping
from itertools import count

from ..library import word

_LONGEST = 40


def _is_refused(name: str) -> bool:
    return not word(name[:_LONGEST]) or word(name).startswith("segments")


class Names:
    """Those of one list: the effects, presets and playlists, or else the palettes."""

    def __init__(self, holders: Mapping[str, str]) -> None:
        """For each name that is taken, what has it."""
        self._taken = {word(name): holder for name, holder in holders.items()}

    def free(self, wanted: str) -> str:
        """With a number if that is needed."""
        if _is_refused(wanted):
            wanted = f"WLED {wanted}"
        endings = (f" {number}" if number > 1 else "" for number in count(1))
        names = (wanted[: _LONGEST - len(ending)].strip() + ending for ending in endings)
        return next(name for name in names if word(name) not in self._taken)

    def objection(self, wanted: str) -> str:
        """Why `free` gives another name."""
        if _is_refused(wanted):
            return "a controller does not allow that name"
        if len(wanted) > _LONGEST:
            return f"a name has at most {_LONGEST} characters"
        return f"{self._taken.get(word(wanted), 'something else')} has that name"

    def take(self, name: str, holder: str) -> None:
        self._taken[word(name)] = holder
