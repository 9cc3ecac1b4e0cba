"""Finds the preset that follows another in the effect list."""

from pixelchain.effects import library
from pixelchain.effects.visiting import shelf
from pixelchain.lights.look import PATTERN_PREFIX, PICTURE
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def _folded(name: str) -> str:
    """The list is sorted without regard to case, and MicroPython's `lower` knows only ASCII."""
    letters = []
    for code in map(ord, name.lower().replace("ß", "ss")):
        if (0xC0 <= code <= 0xDE and code != 0xD7) or 0x391 <= code <= 0x3AB:  # Latin-1, Greek.
            code += 32
        elif 0x400 <= code <= 0x42F:  # Cyrillic.
            code += 80 if code < 0x410 else 32
        elif 0x100 <= code <= 0x17E:  # Latin Extended-A has each capital before its small letter.
            code += code % 2 == (0x138 <= code <= 0x149 or code > 0x178)
        letters.append(chr(code))
    return "".join(letters)


def _can_show(installation: Installation, chain: Chain, effect: str | None) -> bool:
    if effect is None:
        return True
    if effect == PICTURE:
        return bool(chain.picture)
    for header in installation.patterns.values():
        if PATTERN_PREFIX + header["name"] == effect:
            return header["emitters"] == chain.emitters
    return bool(library.load(effect, "auto", chain.emitters))


def run(installation: Installation, chains: list[Chain], after: str | None) -> str | None:
    """The next that one of these chains can show. After the last, and after none, the first."""
    shelf.mend_index()
    last, found, least = (_folded(after or ""), after or ""), None, None
    for entry in shelf.entries():
        give_way()
        if entry["kind"] == "preset":
            place, effect = (_folded(entry["name"]), entry["name"]), entry["fields"].get("effect")
            rank = (place <= last, place)
            nearer = least is None or rank < least
            if nearer and any([_can_show(installation, chain, effect) for chain in chains]):
                found, least = entry["name"], rank
    return found
