"""Turns the client's errors into translated ones."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .api import PixelChainError, RefusedError
from .const import DOMAIN

# The refusals that have a translation. Those of newer firmware keep the device's own words.
USER_ERRORS = frozenset(
    {
        "budget_too_low",
        "invalid_value",
        "name_in_use",
        "no_spi_bus",
        "out_of_range",
        "pin_button",
        "pin_console",
        "pin_flash",
        "pin_in_use",
        "pin_input_only",
        "pin_missing",
        "segment_outside",
        "segments_overlap",
        "too_long_for_spi",
        "too_many_chains",
        "too_many_patterns",
        "too_many_pixels",
        "too_many_segments",
        "unknown_effect",
        "unknown_light",
        "unknown_pattern",
    }
)
DEVICE_ERRORS = frozenset(
    {
        "expired",
        "no_memory",
        "output_failed",
        "pattern_damaged",
        "storage_failed",
        "storage_full",
        "storage_newer",
        "unknown_command",
        "unknown_field",
        "update_rejected",
    }
)


def invalid(key: str, /, **placeholders: object) -> ServiceValidationError:
    """An error in what the user asked for."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def failure(key: str, /, **placeholders: object) -> HomeAssistantError:
    """An error that is not the user's doing."""
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def translate(error: PixelChainError) -> HomeAssistantError:
    """The error to show for one of the client's."""
    if not isinstance(error, RefusedError):
        return failure("cannot_connect", reason=error)
    if error.code in USER_ERRORS:
        return invalid(error.code, **error.details)
    if error.code in DEVICE_ERRORS:
        return failure(error.code, **error.details)
    return failure("refused", reason=error)


@contextmanager
def translated_errors() -> Iterator[None]:
    """Wrap a command to the device."""
    try:
        yield
    except PixelChainError as error:
        raise translate(error) from error
