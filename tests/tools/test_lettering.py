"""The font, and how a text is laid out."""

import unicodedata

import pytest

from custom_components.pixelchain.api.lettering import draw_text, spell
from custom_components.pixelchain.api.lettering.font import GLYPHS, LOW_GLYPHS, MISSING

# Latin-1, Latin Extended-A, and Romanian's and Azerbaijani's own.
LETTERS = "".join(filter(str.isalpha, map(chr, range(0xC0, 0x180)))) + "ȘșȚțƏəẞ"
LETTERS = LETTERS.replace("ŉ", "")  # Unicode has withdrawn it.
SIGNS = "".join(map(chr, range(33, 127))) + "°€£¿¡«»„“…µ²"


def test_the_font_has_europes_letters_and_shows_their_accents():
    assert all(len(set(map(len, rows))) == 1 for rows in [*GLYPHS.values(), *LOW_GLYPHS.values()])
    for letter in LETTERS + SIGNS:
        assert MISSING not in "".join(spell(letter)), letter
        plain = unicodedata.normalize("NFD", letter)[0]
        for height in (8, 13):
            assert plain == letter or draw_text(letter, 9, height) != draw_text(plain, 9, height)


def test_what_the_font_lacks_keeps_the_rest():
    assert draw_text(" a\n\t☃\ufe0f\u200b\0b ", 8, 8) == draw_text(f"a {MISSING}b", 8, 8)
    assert draw_text("e\N{COMBINING ACUTE ACCENT}", 8, 8) == draw_text("é", 8, 8)


@pytest.mark.parametrize("height", [5, 6, 7, 8, 12, 13, 16, 26, 32])
def test_every_letter_stays_inside_the_picture(height):
    banner = draw_text(LETTERS + SIGNS, 32, height)
    assert 0 <= banner.top <= height - banner.rows * banner.scale
    assert max(banner.columns) >> banner.rows == 0


def test_a_text_is_as_large_as_still_reads():
    sizes = ((32, 8), (16, 16), (32, 16), (32, 32))
    assert [draw_text("Hello, world", *size).scale for size in sizes] == [1, 1, 2, 2]
    assert [draw_text("21°", *size).scale for size in sizes] == [1, 1, 2, 2]
    assert [draw_text("7", *size).scale for size in sizes] == [1, 2, 2, 4]
    assert draw_text("12:45", 32, 16).width <= 32
