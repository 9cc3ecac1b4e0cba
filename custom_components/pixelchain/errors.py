"""Turns the client's errors into translated ones."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .api import PixelChainError, RefusedError
from .api.backup import BadBackupError
from .const import DOMAIN
from .texts.wording import explain

# The refusals that have a translation. Those of newer firmware keep the device's own words.
USER_ERRORS = frozenset(
    {
        "bad_address",
        "budget_too_low",
        "invalid_definition",
        "invalid_step",
        "invalid_value",
        "join_needs_shape",
        "join_too_large",
        "joined_twice",
        "light_is_off",
        "name_in_use",
        "map_unreadable",
        "no_room_for_effect",
        "no_room_to_mark",
        "no_room_for_playlist",
        "no_room_to_paint",
        "no_spi_bus",
        "no_uart",
        "out_of_range",
        "pin_button",
        "pin_console",
        "pin_flash",
        "pin_in_use",
        "pin_input_only",
        "pin_missing",
        "segment_outside",
        "segments_overlap",
        "shape_all_dark",
        "shape_entry",
        "shape_length",
        "shape_outside",
        "shape_too_large",
        "too_long",
        "too_long_for_spi",
        "too_many_buttons",
        "too_many_chains",
        "too_many_marks",
        "too_many_patterns",
        "too_many_pixels",
        "too_many_saved",
        "too_many_segments",
        "unknown_effect",
        "unknown_light",
        "unknown_pattern",
        "unknown_saved",
    }
)
DEVICE_ERRORS = frozenset(
    {
        "backup_needs_update",
        "expired",
        "join_needs_update",
        "no_memory",
        "not_joined",
        "not_running",
        "output_failed",
        "panel_needs_update",
        "pattern_damaged",
        "safe_mode",
        "shape_needs_update",
        "storage_failed",
        "storage_full",
        "storage_newer",
        "button_needs_update",
        "timeout_needs_update",
        "unknown_command",
        "unknown_field",
        "unknown_shape",
        "update_rejected",
    }
)
# The rules of `invalid_value` that have a sentence of their own.
RULES = ("boolean", "choice", "hex", "integer", "list", "name", "numbers", "object", "order")
# The placeholders that hold a sentence or a list. Any other may hold whatever a user has typed.
_PROSE = ("expected", "lights", "options", "reason")
# The counts that may be 1, and their nouns. Such an error's key then ends as in "_1_pixel".
SINGULARS = {
    "fits_pixels": {"fits_pixels": "pixel"},
    "fits_pixels_or_segments": {"fits_pixels": "pixel", "fits_segments": "segment"},
    "fits_segments": {"fits_segments": "segment"},
    "shape_length": {"needed": "led"},
    "too_many_parts": {"most": "part"},
}
_LONGEST_TEXT, _LONGEST_PROSE = 100, 600


def shortened(value: object, most: int = _LONGEST_TEXT) -> str:
    """A user's text, as an error repeats it."""
    text = str(value)
    return text if len(text) <= most else text[: most - 1] + "…"


def _texts(placeholders: Mapping[str, object]) -> dict[str, str]:
    return {
        name: shortened(value, _LONGEST_PROSE if name in _PROSE else _LONGEST_TEXT)
        for name, value in placeholders.items()
    }


def invalid(key: str, /, **placeholders: object) -> ServiceValidationError:
    """An error in what the user asked for."""
    nouns = SINGULARS.get(key, {})
    key += "".join(f"_1_{nouns[name]}" for name in nouns if placeholders.get(name) == 1)
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders=_texts(placeholders),
    )


def failure(key: str, /, **placeholders: object) -> HomeAssistantError:
    """An error that is not the user's doing."""
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders=_texts(placeholders),
    )


def _does_not_fit(details: Mapping[str, object]) -> ServiceValidationError:
    """Either number alone would make the chain fit. A chain needs a pixel, but no segment."""
    pixels, segments = details["fits_pixels"], details.get("fits_segments", -1)
    ways = ["pixels"] if pixels not in (-1, 0) else []
    ways += ["segments"] if segments != -1 else []
    return invalid(f"fits_{'_or_'.join(ways) or 'nothing'}", **details)


def translate(error: PixelChainError | BadBackupError) -> HomeAssistantError:
    """The error to show for one of the client's."""
    if isinstance(error, BadBackupError):
        return invalid(error.code, **error.details)
    if not isinstance(error, RefusedError):
        return failure("cannot_connect", reason=error)
    if error.code == "no_memory" and "fits_pixels" in error.details:
        return _does_not_fit(error.details)
    if error.code == "invalid_value" and (rule := error.details.get("rule")) in RULES:
        options = error.details.get("options")
        listed = {"options": ", ".join(map(str, options))} if isinstance(options, list) else {}
        return invalid(f"invalid_{rule}", **{**error.details, **listed})
    if error.code == "invalid_definition" and error.details.get("layer"):
        return invalid("invalid_layer", **error.details)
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
    except (PixelChainError, BadBackupError) as error:
        raise translate(error) from error


def reworded(
    hass: HomeAssistant, error: HomeAssistantError, key: str, /, **placeholders: object
) -> HomeAssistantError:
    """An error of the same kind, whose sentence holds this one's as its `reason`."""
    kind = invalid if isinstance(error, ServiceValidationError) else failure
    return kind(key, reason=explain(hass, error).removesuffix("."), **placeholders)


@contextmanager
def errors_naming(hass: HomeAssistant, place: str) -> Iterator[None]:
    """Say which light an error is about, since an action may reach many."""
    try:
        yield
    except HomeAssistantError as error:
        if error.translation_domain != DOMAIN or error.translation_key == "error_in":
            raise
        raise reworded(hass, error, "error_in", place=place) from error
