"""Checks a fixed address. The port itself takes "192.168.1.300", and any mask."""

from pixelchain.system import checks
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json

_FIELDS = "address mask gateway"  # As three strings, they would stay in memory for good.


def _number(text: Any) -> int:
    """The address as one number, or 0 if it is not spelt in the usual way."""
    number, parts = 0, text.split(".") if type(text) is str else ()
    for part in parts:
        if len(parts) != 4 or not (len(part) < 4 and part.isdigit() and int(part) < 256):
            return 0
        number = number << 8 | int(part)
    return number


def check_address(given: Any, strict: bool) -> Json:
    fields = _FIELDS.split()
    checks.record("fixed_address", given, strict and fields)
    address, mask, gateway = [_number(given.get(field)) for field in fields]
    hosts = mask ^ (1 << 32) - 1
    # A subnet's first and last addresses are no device's. Nor are loopback and multicast ones.
    for index, sound in (
        (1, mask and hosts > 1 and not hosts & hosts + 1),
        (0, 0 < address & hosts < hosts and 0 < address >> 24 < 224 and address >> 24 != 127),
        (2, 0 < gateway & hosts < hosts and 0 < gateway ^ address <= hosts),
    ):
        if not sound:
            raise Refused(
                "bad_address",
                "The {field} does not suit a fixed address. A sound one is 192.168.1.50, "
                "with the mask 255.255.255.0 and the gateway 192.168.1.1",
                field=fields[index],
            )
    return {field: given[field] for field in fields}
