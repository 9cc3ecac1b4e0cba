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
    give_way()  # Some hundred names may be compared.
    letters = name.lower().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def is_built_in(name: str, kind: int) -> bool:
    free = _LEFT_FREE.split()
    others = [each for each in catalog.names(kind, "RGB") if each not in free]
    if kind == library.EFFECT:
        others += ["off", "none", "solid", "picture"]
    spelt = word(name)
    return not spelt or spelt.startswith("segments") or spelt in map(word, others)
