"""Turns any text into the characters that the font has, each with its accents."""

import unicodedata

from .font import GLYPHS, MISSING

_LOOK_ALIKES = {
    "'": "\u2018\u2019\u201a\u2039\u203a\u2032\u00b4\u02bc",
    '"': "“”„″",
    "-": "\u2010\u2011\u2212",
    "\u2013": "—\u2012",
    "/": "\u2044",
    "·": "•",
    "°": "º˚",
    "µ": "μ",
    "Đ": "Ð",
    "ß": "ẞ",
    "g\N{COMBINING TURNED COMMA ABOVE}": "ģ",  # Its tail leaves no room for a cedilla.
}
_STAND_INS = {ord(each): known for known, alike in _LOOK_ALIKES.items() for each in alike}


def spell(text: str) -> list[str]:
    """What the font lacks becomes a box, and each run of white space one space."""
    letters: list[str] = []
    for given in unicodedata.normalize("NFC", " ".join(text.split())).translate(_STAND_INS):
        parts = given if given in GLYPHS else unicodedata.normalize("NFKD", given)
        for part in parts.translate(_STAND_INS):
            kind = unicodedata.category(part)
            if kind[0] == "M":
                letters[-1:] = [letter + part for letter in letters[-1:]]
            elif kind not in ("Cc", "Cf"):
                letters.append(part if part in GLYPHS or part == " " else MISSING)
    return letters
