"""Puts the effect studio in the sidebar. Its files are served with the card's."""

from homeassistant.components import panel_custom
from homeassistant.core import HomeAssistant
from homeassistant.loader import async_get_integration

from ..const import DOMAIN


async def async_setup_panel(hass: HomeAssistant) -> None:
    """Register the studio, for administrators."""
    version = (await async_get_integration(hass, DOMAIN)).version
    await panel_custom.async_register_panel(
        hass,
        frontend_url_path=f"{DOMAIN}-studio",
        webcomponent_name=f"{DOMAIN}-studio",
        sidebar_title="Effect studio",
        sidebar_icon="mdi:creation",
        module_url=f"/{DOMAIN}/{version}/studio/panel.js",
        require_admin=True,
        handle_safe_area=True,
    )
