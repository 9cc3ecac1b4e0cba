"""Checks of the strings that hold more than a choice."""

from binascii import unhexlify

from micropython import const

from pixelchain.system.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_NAME_LENGTH = const(40)


def hex_bytes(field: str, value: Any, size: int) -> bytes:
    try:
        if type(value) is str and len(value) == 2 * size:
            return unhexlify(value)
    except ValueError:
        pass
    raise invalid(field, "{count} hexadecimal digits", "hex", count=2 * size)


def name(field: str, value: Any) -> str:
    text = _join_surrogates(value.strip()) if type(value) is str else ""
    if not 0 < len(text) <= MAX_NAME_LENGTH or not all(_printable(ord(c)) for c in text):
        raise invalid(field, "1 to {most} characters on one line", "name", most=MAX_NAME_LENGTH)
    return text


def _printable(code: int) -> bool:
    return 0x20 <= code < 0xD800 or 0xDFFF < code <= 0x10FFFF


def _join_surrogates(text: str) -> str:
    """Mend emoji sent as two JSON escapes, which MicroPython leaves as invalid UTF-8."""
    codes: list[int] = []
    for character in text[: 2 * MAX_NAME_LENGTH + 1]:
        code = ord(character)
        if codes and codes[-1] >> 10 == 0x36 and code >> 10 == 0x37:
            code = 0x10000 + ((codes.pop() & 0x3FF) << 10) + (code & 0x3FF)
        codes.append(min(code, 0x10FFFF))
    return "".join([chr(code) for code in codes])
