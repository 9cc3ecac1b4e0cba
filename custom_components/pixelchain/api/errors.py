"""What can go wrong between a client and a device."""

from collections.abc import Mapping


class PixelChainError(Exception):
    """The base of all errors here."""


class CannotConnectError(PixelChainError):
    """The device cannot be reached, or stopped answering."""


class DeviceBusyError(CannotConnectError):
    """The device has as many clients as it takes."""


class WrongDeviceError(CannotConnectError):
    """What answers is another device, or one that cannot prove the key."""


class ProtocolError(CannotConnectError):
    """The device sent something that the protocol does not allow."""


class WrongKeyError(PixelChainError):
    """The device does not accept the key."""


class NotPairingError(PixelChainError):
    """The device has been paired before, or its ten minutes are over."""


class ContestedError(NotPairingError):
    """Two clients have claimed the device at once, so it gives a key to neither."""


class RefusedError(PixelChainError):
    """The device refused a command, and changed nothing."""

    def __init__(self, code: str, message: str, details: Mapping[str, object]) -> None:
        super().__init__(message)
        self.code = code
        self.details = details
