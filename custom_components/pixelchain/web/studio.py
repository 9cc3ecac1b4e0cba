"""The WebSocket commands with which the studio reads, tries and saves effects."""

from base64 import b64encode
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

import probatio as vol
from homeassistant.components import websocket_api
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.util.hass_dict import HassKey

from ..actions import saved_items
from ..actions.showing import settings_of
from ..api import shapes
from ..api.library import FEATURE, OWN
from ..api.reading import Json
from ..const import DOMAIN
from ..errors import invalid, translated_errors
from ..lighting import effect_names
from ..lighting.finding import async_get_light, async_get_lights
from ..lighting.light import Light
from . import studio_items
from .trial import Trial

_TRIALS: HassKey[dict[str, Trial]] = HassKey(f"{DOMAIN}_trials")
_PERCENT = vol.All(vol.Coerce(int), vol.Range(min=0, max=100))

Connection = websocket_api.ActiveConnection
Handler = Callable[[HomeAssistant, Connection, Json], Awaitable[Json | None]]


async def _list(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    light = async_get_light(hass, message["entity_id"])
    client, chip = light.client, light.chain.chip
    if FEATURE not in client.description.features:
        return {"supported": False, "emitters": chip.emitters, "effects": [], "palettes": []}
    listed = []
    for name, palette in effect_names.palettes(light.chain, client.snapshot).items():
        if palette not in ("auto", "color"):
            with translated_errors():
                saved = await client.get_saved("palette", palette)
            colors = saved.get("whites") if chip.whites_only else None
            listed.append(_entry(name, palette) | {"colors": colors or saved.get("colors")})
    ids = [*chip.effects, *client.snapshot.own_effects_of(light.chain)]
    # From Home Assistant's copy, which spares the board a question for each.
    copied = light.coordinator.keeper.copy.backup.extras.get("effects", ())
    used = {OWN + each["name"]: each["definition"].get("palette") for each in copied}
    return {
        "supported": True,
        "emitters": chip.emitters,
        "pixels": light.size[0],  # What effects run along.
        "rows": light.size[1],
        "draws_panels": client.has(shapes.FEATURE),
        "effects": [
            _entry(effect_names.name_of(each), each) | {"palette": used.get(each)} for each in ids
        ],
        "palettes": listed,
        **studio_items.listed(light),
    }


def _entry(name: str, device_id: str) -> Json:
    own = device_id.startswith(OWN)
    return {"name": name if own else name.capitalize(), "id": device_id, "own": own}


async def _get(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    return await saved_items.async_get_effect(
        async_get_light(hass, message["entity_id"]), message["name"]
    )


async def _get_item(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    return await studio_items.async_get(async_get_light(hass, message["entity_id"]), message)


def _one_of_each_controller(hass: HomeAssistant, message: Json) -> list[Light]:
    return list({e.coordinator: e for e in async_get_lights(hass, message["entity_id"])}.values())


async def _save(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    boards, name = _one_of_each_controller(hass, message), message["name"].strip()
    listed = effect_names.spelt_as(
        name, [n for e in boards for n in e.snapshot.library.of("effect")]
    )
    if listed and not message["replace"]:
        return {"exists": listed}
    for light in boards:
        await saved_items.save_effect(light, message)()
    return {"name": listed or name}


async def _delete(hass: HomeAssistant, _: Connection, message: Json) -> Json:
    boards, among = _one_of_each_controller(hass, message), partial(saved_items.names_of, "effect")
    for light in saved_items.having(boards, message["name"], among):
        await saved_items.delete("effect", light, message)()
    return {}


async def _trial(hass: HomeAssistant, connection: Connection, message: Json) -> None:
    entity_id, trials = message["entity_id"], hass.data[_TRIALS]
    async_get_light(hass, entity_id).require(FEATURE, "The studio")
    if older := trials.get(entity_id):
        older.async_give_way()
    trial = trials[entity_id] = Trial(hass, entity_id, connection, message["id"])

    @callback
    def unsubscribe() -> None:
        if trials.get(entity_id) is trial:
            del trials[entity_id]
        hass.async_create_task(trial.async_end())

    connection.subscriptions[message["id"]] = unsubscribe


async def _try(hass: HomeAssistant, connection: Connection, message: Json) -> Json:
    light, trial = (
        async_get_light(hass, message["entity_id"]),
        hass.data[_TRIALS].get(message["entity_id"]),
    )
    if trial is None or trial.connection is not connection:
        raise invalid("no_trial")
    fields = settings_of(light, message)
    definition = saved_items.read_definition(message["definition"], light.chain.chip)
    compiled = await trial.async_show(definition, fields)
    return {"definition": definition, "compiled": b64encode(compiled).decode()}


_NAMED: dict[Any, Any] = {vol.Required("name"): cv.string}
_DEFINED: dict[Any, Any] = {vol.Required("definition"): cv.match_all}
_COMMANDS: dict[str, tuple[Handler, dict[Any, Any]]] = {
    "list": (_list, {}),
    "get": (_get, _NAMED),
    "get_item": (_get_item, _NAMED | {vol.Required("kind"): vol.In(("preset", "playlist"))}),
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
