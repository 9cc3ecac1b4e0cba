"""An address that a controller keeps, in place of one from the router."""

from dataclasses import asdict, dataclass, fields
from ipaddress import IPv4Address, IPv4Network
from typing import Self

from .address import plain
from .reading import Json, get

FEATURE = SETTING = "fixed_address"


def host_in(config: Json) -> str | None:
    """The fixed address that a configuration gives."""
    return get(config[SETTING], "address", str) if config.get(SETTING) else None


class BadAddressError(ValueError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field  # "address", "mask" or "gateway"


def _device(field: str, text: str) -> IPv4Address:
    try:
        address = IPv4Address(plain(text))
    except ValueError:
        raise BadAddressError(field, f"the {field} is not four numbers up to 255") from None
    if address.is_loopback or not 0 < address.packed[0] < 224:
        raise BadAddressError(field, f"the {field} {address} is not one that a device can have")
    return address


def _subnet(address: IPv4Address, text: str) -> IPv4Network:
    mask = plain(text).removeprefix("/")
    try:
        subnet = IPv4Network(f"{address}/{mask}", strict=False)
    except ValueError:
        subnet = None
    # `ipaddress` would take 0.0.0.255 too.
    if not (subnet and 0 < subnet.prefixlen <= 30 and (mask.isdigit() or mask[0] != "0")):
        raise BadAddressError("mask", "the mask is not one such as 255.255.255.0")
    return subnet


@dataclass(frozen=True)
class FixedAddress:
    address: str
    mask: str
    gateway: str

    @classmethod
    def parse(cls, address: str, mask: str, gateway: str) -> Self:
        """Read what a person has typed. The mask may be its length, such as "/24"."""
        own = _device("address", address)
        subnet, router = _subnet(own, mask), _device("gateway", gateway)
        for field, each in (("address", own), ("gateway", router)):
            if not subnet.network_address < each < subnet.broadcast_address:
                raise BadAddressError(field, f"the {field} {each} is no device's in {subnet}")
        if own == router:
            raise BadAddressError("gateway", "the gateway is the address itself")
        return cls(str(own), str(subnet.netmask), str(router))

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(*(get(data, each.name, str) for each in fields(cls)))

    def to_json(self) -> Json:
        return asdict(self)
