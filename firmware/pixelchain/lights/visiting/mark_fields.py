"""A mark is a JSON object, the same in a command, in the state's file and in a report."""

from pixelchain.system import checks
from pixelchain.system.visiting import texts
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from pixelchain.hints import Json

_LARGEST = (1 << 29) - 1


def checked_mark(given: Json) -> Json:
    """Its colour may be for any chip, since an edit can change the chain's."""
    color = given.get("color")
    if type(color) is list:
        checks.integers("color", color, min(max(len(color), 3), 5), 0, 255)
    else:
        checks.integer("color", color, 1500, 10_000)
    return {
        "light": checks.integer("light", given.get("light"), 1, _LARGEST),
        "name": texts.name("name", given.get("name")),
        "start": checks.integer("start", given.get("start"), 0, 16 * MAX_PIXELS),
        "count": checks.integer("count", given.get("count", 1), 1, 16 * MAX_PIXELS),
        "color": color,
        "brightness": checks.integer("brightness", given.get("brightness", 128), 1, 255),
        "blink": checks.flag(given, "blink"),
        "joined": checks.flag(given, "joined"),
    }


def lasting(marks: Iterable[Json]) -> list[Json]:
    """Those that are stored. The board could not tell how long it has been without power."""
    return [mark for mark in marks if "deadline_ms" not in mark]
