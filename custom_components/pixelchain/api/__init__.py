"""A client for the PixelChain protocol. It imports nothing of Home Assistant."""

from .address import Address, parse_key
from .client import Client
from .colors import Color, Emitters
from .errors import (
    CannotConnectError,
    DeviceBusyError,
    PixelChainError,
    ProtocolError,
    RefusedError,
    WrongDeviceError,
    WrongKeyError,
)
from .models import Chain, Chip, Description, LightState, Segment, Snapshot, Status

__all__ = [
    "Address",
    "CannotConnectError",
    "Chain",
    "Chip",
    "Client",
    "Color",
    "Description",
    "DeviceBusyError",
    "Emitters",
    "LightState",
    "PixelChainError",
    "ProtocolError",
    "RefusedError",
    "Segment",
    "Snapshot",
    "Status",
    "WrongDeviceError",
    "WrongKeyError",
    "parse_key",
]
