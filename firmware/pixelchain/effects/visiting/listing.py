"""Which names are taken in the effect list, and among the palettes."""

from pixelchain.effects import library
from pixelchain.effects.visiting import catalog
from pixelchain.system.scheduler import give_way

# Users could save things under these names before they were built in, and must be able to restore them.
_LEFT_FREE = "blobs digital_rain radar rain rings swirl tie_dye torch"


def word(name: str) -> str:
    """Home Assistant matches names loosely, so those that sound alike are one."""
    give_way()  # Some hundred names may be compared.
    letters = name.lower().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def is_built_in(name: str, kind: int) -> bool:
    others = [each for each in catalog.names(kind, "RGB") if each not in _LEFT_FREE.split()]
    if kind == library.EFFECT:
        others += ["off", "none", "solid", "picture"]
    spelt = word(name)
    return not spelt or spelt.startswith("segments") or spelt in map(word, others)
