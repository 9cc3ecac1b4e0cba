"""A client for the PixelChain protocol. It imports nothing of Home Assistant."""

from . import joins
from .address import Address, parse_key
from .channel import claim, identify, pair
from .client import Client
from .colors import Color, Emitters
from .errors import (
    CannotConnectError,
    ContestedError,
    DeviceBusyError,
    NotPairingError,
    PixelChainError,
    ProtocolError,
    RefusedError,
    WrongDeviceError,
    WrongKeyError,
)
from .looks import Look
from .models import Chain, Chip, Description, LightState, Segment, Snapshot, Status
from .shapes import BadShapeError, Shape

__all__ = [
    "Address",
    "BadShapeError",
    "CannotConnectError",
    "Chain",
    "Chip",
    "Client",
    "Color",
    "ContestedError",
    "Description",
    "DeviceBusyError",
    "Emitters",
    "LightState",
    "Look",
    "NotPairingError",
    "PixelChainError",
    "ProtocolError",
    "RefusedError",
    "Segment",
    "Shape",
    "Snapshot",
    "Status",
    "WrongDeviceError",
    "WrongKeyError",
    "claim",
    "identify",
    "joins",
    "pair",
    "parse_key",
]
