"""The actions that paint pixels and keep patterns."""

from typing import Any

import probatio as vol
from homeassistant.components.light import ATTR_TRANSITION, VALID_TRANSITION
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_platform_entity_service

from .const import DOMAIN


def _whole_number(value: Any) -> int:
    """Templates deliver 3 as "3", "3.0" or 3.0. A fraction is a mistake, and is not cut off."""
    try:
        if not isinstance(value, bool) and float(value).is_integer():
            return int(float(value))
    except (TypeError, ValueError, OverflowError):
        pass
    raise vol.Invalid(f"expected a whole number, got {value!r}")


def _painting(fewest_colors: int) -> dict[Any, Any]:
    return {
        vol.Required("colors"): vol.All(cv.ensure_list, vol.Length(min=fewest_colors)),
        vol.Optional("start", default=0): vol.All(_whole_number, vol.Range(min=0)),
        vol.Optional("count"): vol.All(_whole_number, vol.Range(min=1)),
    }


_SCHEMAS: dict[str, dict[Any, Any]] = {
    "set_pixels": _painting(1),
    "set_gradient": _painting(2),
    "save_pattern": {vol.Required("name"): cv.string},
    "delete_pattern": {vol.Required("name"): cv.string},
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions. Each calls the light's method of the same name."""
    for action, schema in _SCHEMAS.items():
        async_register_platform_entity_service(
            hass,
            DOMAIN,
            action,
            entity_domain=Platform.LIGHT,
            func=f"async_{action}",
            schema={**schema, vol.Optional(ATTR_TRANSITION): VALID_TRANSITION},
        )
