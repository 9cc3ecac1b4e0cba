"""Which names are taken in the effect list, and among the palettes."""

from pixelchain.effects import library
from pixelchain.effects.visiting import catalog
from pixelchain.system.scheduler import give_way

# Users could save things under these names before they were built in, and must be able to restore them.
_LEFT_FREE = (
    "berry blobs crossing digital_rain flock glints lanterns marble marquee orbit radar rain rings "
    "rocket shimmer silk spinner spotlights stack starburst swirl tie_dye torch tricolor tumble "
    "twilight"
)


def word(name: str) -> str:
    """Home Assistant matches names loosely, so those that sound alike are one."""
    give_way()  # Many names may be compared.
    letters = name.lower().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def is_built_in(name: str, kind: int) -> bool:
    """On a full board all garbage costs time, so only the ids with its first letter are spelt."""
    spelt = word(name)
    if not spelt or spelt.startswith("segments"):
        return True
    others = catalog.names(kind, "RGB")
    if kind == library.EFFECT:
        others += "off none solid picture".split()
    for each in others:
        if each.startswith(spelt[0]) and word(each) == spelt:
            return each not in _LEFT_FREE.split()
    return False
