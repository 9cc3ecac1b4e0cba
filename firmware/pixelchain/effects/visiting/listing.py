"""Which names are taken in the effect list, and among the palettes."""

from pixelchain.effects import library
from pixelchain.effects.visiting import catalog


def word(name: str) -> str:
    """Home Assistant matches names loosely, so those that sound alike are one."""
    letters = name.lower().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def is_built_in(name: str, kind: int) -> bool:
    others = catalog.names(kind, "RGB")
    if kind == library.EFFECT:
        others += ["off", "none", "solid", "picture"]
    spelt = word(name)
    return not spelt or spelt.startswith("segments") or spelt in map(word, others)
