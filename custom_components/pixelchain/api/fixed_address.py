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
    def __init__(
        self, field: str, message: str, code: str = "bad_address", **details: object
    ) -> None:
        super().__init__(message)
        self.field = field  # "address", "mask" or "gateway"
        self.code = code  # Which mistake it is.
        self.details = {"field": field, **details}


def _device(field: str, text: str) -> IPv4Address:
    try:
        address = IPv4Address(plain(text))
    except ValueError:
        message = f"the {field} is not four numbers up to 255"
        raise BadAddressError(field, message, f"{field}_malformed") from None
    if address.is_loopback or not 0 < address.packed[0] < 224:
        message = f"the {field} {address} is not one that a device can have"
        raise BadAddressError(field, message, "address_reserved", address=address)
    return address


def _subnet(address: IPv4Address, text: str) -> IPv4Network:
    mask = plain(text).removeprefix("/")
    try:
        subnet = IPv4Network(f"{address}/{mask}", strict=False)
    except ValueError:
        subnet = None
    # `ipaddress` would take 0.0.0.255 too.
    if not (subnet and subnet.prefixlen and (mask.isdigit() or mask[0] != "0")):
        raise BadAddressError("mask", "the mask is not one such as 255.255.255.0", "mask_malformed")
    if subnet.prefixlen > 30:
        message = f"the mask {subnet.netmask} leaves no room for a gateway"
        raise BadAddressError("mask", message, "mask_too_narrow", mask=subnet.netmask)
    return subnet


def _check_within(subnet: IPv4Network, field: str, address: IPv4Address) -> None:
    if address not in subnet:
        code = "gateway_outside"
    elif address == subnet.network_address:
        code = "address_of_network"
    elif address == subnet.broadcast_address:
        code = "address_of_broadcast"
    else:
        return
    message = f"the {field} {address} is no device's in {subnet}"
    raise BadAddressError(field, message, code, address=address, network=subnet)


@dataclass(frozen=True)
class FixedAddress:
    address: str
    mask: str
    gateway: str

    @classmethod
    def parse(cls, address: str, mask: str, gateway: str) -> Self:
        """Read what a person has typed. The mask may be its length, such as "/24"."""
        own = _device("address", address)
        subnet = _subnet(own, mask)
        _check_within(subnet, "address", own)
        if not plain(gateway):
            raise BadAddressError("gateway", "the gateway is missing", "gateway_missing")
        router = _device("gateway", gateway)
        _check_within(subnet, "gateway", router)
        if own == router:
            raise BadAddressError("gateway", "the gateway is the address itself", "gateway_is_own")
        return cls(str(own), str(subnet.netmask), str(router))

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(*(get(data, each.name, str) for each in fields(cls)))

    def to_json(self) -> Json:
        return asdict(self)
