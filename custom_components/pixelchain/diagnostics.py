"""What a bug report needs, and no secret."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_API_KEY, CONF_HOST
from homeassistant.core import HomeAssistant

from .const import CONF_NEXT_KEY
from .coordinator import PixelChainConfigEntry
from .lighting.joins import async_get_joins


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: PixelChainConfigEntry
) -> dict[str, Any]:
    """The device never sends its Wi-Fi settings, so only the entry needs redacting."""
    coordinator = entry.runtime_data
    snapshot, status = coordinator.data, coordinator.status.data
    return {
        "entry": async_redact_data(entry.data, {CONF_API_KEY, CONF_NEXT_KEY, CONF_HOST}),
        "connected": coordinator.last_update_success,
        "board": asdict(coordinator.client.description),
        "room": snapshot.room and asdict(snapshot.room),
        "relay": snapshot.config.get("relay"),
        "buttons": snapshot.config.get("buttons"),
        "supply_ma": snapshot.supply_ma,
        "chains": [chain.settings for chain in snapshot.chains.values()],
        "joins": [
            [
                {"board": m.coordinator.id, "light": m.place.id, "is_there": m.is_there}
                | m.membership.to_json()
                for m in join.members
            ]
            for join in async_get_joins(hass).by_id.values()
            if any(member.coordinator is coordinator for member in join.members)
        ],
        "lights": {light_id: asdict(state) for light_id, state in snapshot.lights.items()},
        "patterns": snapshot.patterns,
        "marks": [asdict(mark) for mark in snapshot.marks],
        "health": asdict(snapshot.health),
        "status": status and asdict(status),
    }
