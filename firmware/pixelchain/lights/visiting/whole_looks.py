"""Looks that are given whole, as those of a scene and of the stored state are."""

from micropython import const

from pixelchain.lights.look import BASICS, PICTURE, PLAIN, TUNING, changed, check_changes
from pixelchain.system import checks
from pixelchain.system.paging import STAYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, Json
    from pixelchain.lights.commanding import Draft

LIFE = STAYS
_LONGEST_NAME = const(40)


def check_whole(given: Json, emitters: str) -> Changes:
    """With the fields that only a whole look has."""
    changes, preset, own = (
        check_changes(given, emitters),
        given.get("preset"),
        given.get("own_tuning"),
    )
    if preset is not None and not (type(preset) is str and len(preset) <= _LONGEST_NAME):
        raise checks.invalid("preset", "a name")
    if own is not None:
        if len(checks.items("own_tuning", own)) != len(TUNING):
            raise checks.invalid("own_tuning", "a palette, a speed and an intensity")
        check_changes(dict(zip(TUNING, own)), emitters)
    changes["preset"], changes["own_tuning"] = preset, own and tuple(own)
    changes["across"] = checks.flag(given, "across") and changes.get("effect") not in (
        None,
        PICTURE,
    )
    return changes


def run(draft: Draft, index: int, part: Json) -> None:
    """Give one light exactly this look, with no rule applied."""
    changes = check_whole(part, draft.chain.emitters)
    changes["across"] = changes["across"] and index > 0
    draft.looks[index] = look = changed(PLAIN, changes)
    draft.commanded[index] = dict(zip(BASICS, look))
