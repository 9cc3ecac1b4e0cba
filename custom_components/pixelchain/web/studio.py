"""The WebSocket commands with which the studio reads, tries and saves effects."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

import probatio as vol
from homeassistant.components import websocket_api
from homeassistant.components.light import DATA_COMPONENT
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.util.hass_dict import HassKey

from ..actions import saved_items
from ..api import PixelChainError
from ..api.library import FEATURE, OWN, pack
from ..api.reading import Json
from ..const import DOMAIN
from ..errors import invalid, translated_errors
from ..light import PixelChainLight
from ..lighting import effect_names
from ..lighting.colors import parse_color

# The board ends a trial that it has heard nothing of for TRIAL_S.
TRIAL_S = 15.0
RENEWAL_S = 5.0
_TRIALS: HassKey[dict[str, "Trial"]] = HassKey(f"{DOMAIN}_trials")
_PERCENT = vol.All(vol.Coerce(int), vol.Range(min=0, max=100))

Connection = websocket_api.ActiveConnection
Handler = Callable[[HomeAssistant, Connection, Json], Awaitable[Json | None]]


def _light(hass: HomeAssistant, entity_id: str) -> PixelChainLight:
    """Looked up each time, because a reload replaces the entity."""
    component = hass.data.get(DATA_COMPONENT)
    light = component.get_entity(entity_id) if component else None
    if not isinstance(light, PixelChainLight) or not light.available:
        raise invalid("light_unavailable", entity_id=entity_id)
    return light


class Trial:
    """A definition that one page shows over a light, for as long as the page is there."""

    def __init__(self, hass: HomeAssistant, entity_id: str, connection: Connection) -> None:
        """Nothing shows until there is a definition."""
        self.connection = connection
        self._hass = hass
        self._entity_id = entity_id
        self._shown: tuple[bytes, Json] | None = None
        self._turn = asyncio.Lock()
        self._task = hass.async_create_background_task(self._renew(), f"{DOMAIN} trial")

    async def _ask(self, text: bytes = b"", **fields: Any) -> Json:
        light = _light(self._hass, self._entity_id)
        fields = {"light": light.light_id, "duration_ms": round(TRIAL_S * 1000), **fields}
        return await light.coordinator.client.request("try_effect", text, **fields)

    async def async_show(self, definition: object, fields: Json) -> None:
        """A definition that is refused leaves the last one showing."""
        async with self._turn:
            with translated_errors():
                text = pack(definition)
                await self._ask(text, **fields)
            self._shown = text, fields

    async def _renew(self) -> None:
        while True:
            await asyncio.sleep(RENEWAL_S)
            async with self._turn:
                with suppress(PixelChainError, HomeAssistantError):  # It may be back next time.
                    if self._shown and (await self._ask()).get("lost"):
                        await self._ask(self._shown[0], **self._shown[1])

    async def async_end(self) -> None:
        """Put the light back."""
        async with self._turn:
            self._task.cancel()
            if self._shown:
                with suppress(PixelChainError, HomeAssistantError):  # Then it runs out by itself.
                    await self._ask(duration_ms=0)

    @callback
    def async_give_way(self) -> None:
        """Leave the light to a newer page."""
        self._task.cancel()
        self._shown = None


async def _list(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    light = _light(hass, message["entity_id"])
    client, chip = light.coordinator.client, light.chain.chip
    if FEATURE not in client.description.features:
        return {"supported": False, "emitters": chip.emitters, "effects": [], "palettes": []}
    listed = []
    for name, palette in effect_names.palettes(light.chain, client.snapshot).items():
        if palette not in ("auto", "color"):
            with translated_errors():
                saved = await client.get_saved("palette", palette)
            colors = saved.get("whites") if chip.whites_only else None
            listed.append(_entry(name, palette) | {"colors": colors or saved.get("colors")})
    ids = [*chip.effects, *effect_names.own_effects(light.chain, client.snapshot)]
    # From Home Assistant's copy, which spares the board a question for each.
    copied = light.coordinator.keeper.copy.backup.extras.get("effects", ())
    used = {OWN + each["name"]: each["definition"].get("palette") for each in copied}
    return {
        "supported": True,
        "emitters": chip.emitters,
        "pixels": light.place.pixels,
        "effects": [
            _entry(effect_names.name_of(each), each) | {"palette": used.get(each)} for each in ids
        ],
        "palettes": listed,
    }


def _entry(name: str, device_id: str) -> Json:
    own = device_id.startswith(OWN)
    return {"name": name if own else name.capitalize(), "id": device_id, "own": own}


async def _get(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    return await saved_items.async_get_effect(_light(hass, message["entity_id"]), message["name"])


async def _save(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    light, name = _light(hass, message["entity_id"]), message["name"].strip()
    listed = effect_names.spelt_as(name, light.coordinator.data.library.of("effect"))
    if listed and not message["replace"]:
        return {"exists": listed}
    await saved_items.save_effect(light, message)()
    return {"name": listed or name}


async def _delete(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    await saved_items.delete_effect(_light(hass, message["entity_id"]), message)()
    return {}


async def _trial(hass: HomeAssistant, connection: Connection, message: Json) -> None:
    entity_id, trials = message["entity_id"], hass.data[_TRIALS]
    saved_items.require(_light(hass, entity_id), "The studio")
    if older := trials.get(entity_id):
        older.async_give_way()
    trial = trials[entity_id] = Trial(hass, entity_id, connection)

    @callback
    def unsubscribe() -> None:
        if trials.get(entity_id) is trial:
            del trials[entity_id]
        hass.async_create_task(trial.async_end())

    connection.subscriptions[message["id"]] = unsubscribe


async def _try(hass: HomeAssistant, connection: Connection, message: Json) -> Json:
    light, trial = _light(hass, message["entity_id"]), hass.data[_TRIALS].get(message["entity_id"])
    if trial is None or trial.connection is not connection:
        raise invalid("no_trial")
    fields: Json = {
        key: message[key] for key in ("speed", "intensity", "brightness") if key in message
    }
    if "color" in message:
        fields["color"] = parse_color(message["color"], light.chain.chip)
    definition = saved_items.read_definition(message["definition"], light.chain.chip)
    await trial.async_show(definition, fields)
    return {"definition": definition}


_NAMED: dict[Any, Any] = {vol.Required("name"): cv.string}
_DEFINED: dict[Any, Any] = {vol.Required("definition"): cv.match_all}
_COMMANDS: dict[str, tuple[Handler, dict[Any, Any]]] = {
    "list": (_list, {}),
    "get": (_get, _NAMED),
    "save": (_save, _NAMED | _DEFINED | {vol.Optional("replace", default=False): bool}),
    "delete": (_delete, _NAMED),
    "trial": (_trial, {}),
    "try": (
        _try,
        {
            **_DEFINED,
            vol.Optional("speed"): _PERCENT,
            vol.Optional("intensity"): _PERCENT,
            vol.Optional("brightness"): vol.All(vol.Coerce(int), vol.Range(min=1, max=255)),
            vol.Optional("color"): cv.match_all,
        },
    ),
}


def _register(hass: HomeAssistant, name: str, handler: Handler, fields: dict[Any, Any]) -> None:
    schema = {vol.Required("type"): f"{DOMAIN}/effects/{name}", **fields}

    @websocket_api.require_admin
    @websocket_api.websocket_command({**schema, vol.Required("entity_id"): cv.entity_id})
    @websocket_api.async_response
    async def command(hass: HomeAssistant, connection: Connection, message: Json) -> None:
        try:
            result = await handler(hass, connection, message)
        except ServiceValidationError as error:
            if error.translation_key not in ("invalid_definition", "invalid_layer"):
                raise
            # An editor meets these all the time, and shows them beside the field.
            where = error.translation_placeholders or {}
            result = {"error": {**where, "layer": int(where["layer"]), "message": str(error)}}
        connection.send_result(message["id"], result)

    websocket_api.async_register_command(hass, command)


@callback
def async_setup_effects_api(hass: HomeAssistant) -> None:
    """Register the commands. They are for administrators."""
    hass.data[_TRIALS] = {}
    for name, (handler, fields) in _COMMANDS.items():
        _register(hass, name, handler, fields)
