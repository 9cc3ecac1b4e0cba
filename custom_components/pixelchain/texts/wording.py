"""The sentences that forms put together, in Home Assistant's language."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations

from ..const import DOMAIN
from .markup import as_text


async def async_load_words(hass: HomeAssistant) -> None:
    """For a flow that may run before the integration is set up."""
    await async_get_translations(hass, hass.config.language, "common", [DOMAIN])


def _sentence(hass: HomeAssistant, category: str, key: str, values: Mapping[str, object]) -> str:
    words = async_get_cached_translations(hass, hass.config.language, category, DOMAIN)
    template = words.get(f"component.{DOMAIN}.{category}.{key}", "")
    with suppress(KeyError):
        return template.format_map(values)
    return template


def phrase(hass: HomeAssistant, key: str, /, **values: object) -> str:
    """One of the translations' common phrases."""
    return _sentence(hass, "common", key, values)


def counted(hass: HomeAssistant, key: str, count: int) -> str:
    """A phrase with a number in it, or that number's own wording, such as a singular."""
    return phrase(hass, f"{key}_{count}") or phrase(hass, key, count=count)


def explain(hass: HomeAssistant, error: HomeAssistantError | None) -> str:
    """An error as plain text, with the part or the saved item that it is about."""
    if error is None:
        return ""
    values = error.translation_placeholders or {}
    reason = _sentence(hass, "exceptions", f"{error.translation_key}.message", values) or str(error)
    place = [values[part] for part in ("chain", "segment", "button", "item") if part in values]
    return phrase(hass, "error_in", place=", ".join(place), reason=reason) if place else reason


def bullets(lines: Iterable[str]) -> str:
    """Plain lines as a Markdown list."""
    return "\n".join(f"- {as_text(' '.join(line.split()))}" for line in lines)
