"""The sRGB curve as a table, for work on many pixels."""

from array import array

from pixelchain.leds.colorimetry import decode_srgb

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values


def _table() -> Values:
    table = array("H", range(256))
    for code in range(256):
        table[code] = decode_srgb(code)
    return table


LINEAR_OF_SRGB = _table()
