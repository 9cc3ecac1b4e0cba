"""The sRGB curve as a table, for work on many pixels."""

from array import array

from pixelchain.leds.colorimetry import decode_srgb
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values


def _table() -> Values:
    table = array("H", range(256))
    for code in range(256):
        table[code] = decode_srgb(code)
        if not code & 15:
            give_way()
    return table


LINEAR_OF_SRGB = _table()
