"""Teaches Assist's own agent "set the desk effect to rainbow", through sentence triggers.

A trigger is heard before all of Home Assistant's sentences. So these spell out the names of our
exposed lights and of their areas, where a wildcard would take the sentence for every other light.
"""

import asyncio
import unicodedata
from collections.abc import Iterator
from functools import partial
from typing import Any

from homeassistant.components.homeassistant import async_should_expose
from homeassistant.components.homeassistant.exposed_entities import async_listen_entity_updates
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, Context, HomeAssistant, State, callback
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import intent
from homeassistant.helpers.event import async_track_state_added_domain
from homeassistant.helpers.script import ScriptRunResult
from homeassistant.helpers.trigger import async_initialize_triggers, async_validate_trigger_config
from homeassistant.setup import async_when_setup

from ..const import DOMAIN, LOGGER
from .effect_intent import INTENT_SET_EFFECT, async_exposed_lights

_ASSIST = "conversation"
# In the syntax of Assist's templates. Each has the word "effect", which none of its own has there.
_SENTENCES = (
    "[please] (set|change|switch) [the] <place> effect to {effect}",
    "[please] (set|change|switch) [the] effect (of|on|in|for) [the] <place> to {effect}",
)
_ENDINGS = ("", " light", " lights")

_Slots = tuple[tuple[str, str], ...]


def _spoken(name: str, kept: str = "'") -> str:
    """Without what a template would take for syntax. The sentences have their own "the"."""
    letters = (c if c in kept or unicodedata.category(c)[0] in "LMN" else " " for c in name.lower())
    words = (word.strip(".-") for word in "".join(letters).split())
    return " ".join(filter(None, words)).removeprefix("the ")


def _names_of(hass: HomeAssistant, state: State) -> list[str]:
    entry = er.async_get(hass).async_get(state.entity_id)
    return intent.async_get_entity_aliases(hass, entry, state=state)


def _places(hass: HomeAssistant) -> Iterator[tuple[str, _Slots]]:
    """What can be said, with the intent's slots for it. Of two that sound alike, the first wins."""
    registry, areas = er.async_get(hass), ar.async_get(hass)
    in_areas: list[tuple[str, _Slots]] = []
    for light in async_exposed_lights(hass, _ASSIST):
        names = _names_of(hass, light)
        yield from ((name, (("name", name),)) for name in names)
        area_id = er.async_get_effective_area_id(hass, registry.entities[light.entity_id])
        if area := areas.async_get_area(area_id or ""):
            for room in (area.name, *sorted(area.aliases)):
                slots = (("area", area.name),)
                in_areas.append((room, slots))
                in_areas += [(f"{room} {name}", (*slots, ("name", name))) for name in names]
    yield from in_areas


def _phrases(hass: HomeAssistant) -> dict[str, _Slots]:
    places = list(_places(hass))
    phrases: dict[str, _Slots] = {}
    for ending in _ENDINGS:
        for name, slots in places:
            for spoken in filter(None, (_spoken(name), _spoken(name, "'&.-"))):
                phrases.setdefault(spoken + ending, slots)
    # "Set the desk effect to red" is Home Assistant's, if something is called Desk effect.
    for state in hass.states.async_all() if phrases else ():
        if "effect" in state.name.lower() or state.domain == Platform.LIGHT:
            for name in map(_spoken, _names_of(hass, state)):
                if name.endswith(" effect") and async_should_expose(hass, _ASSIST, state.entity_id):
                    phrases.pop(name.removesuffix(" effect"), None)
    return phrases


class _Sentences:
    """Keeps a trigger for each light and area, as names and exposure change."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._phrases: dict[str, _Slots] = {}
        self._detach: CALLBACK_TYPE | None = None
        self._stale = False
        self._renewing = asyncio.Lock()

    @callback
    def async_changed(self, _event: object = None) -> None:
        if not self._stale:
            self._stale = True
            self._hass.async_create_task(self._async_renew(), eager_start=False)

    async def _async_renew(self) -> None:
        async with self._renewing:
            self._stale = False
            if (phrases := _phrases(self._hass)) == self._phrases:
                return
            self._phrases = phrases
            by_slots: dict[_Slots, list[str]] = {}
            for spoken, slots in phrases.items():
                by_slots.setdefault(slots, []).append(spoken)
            triggers = cv.TRIGGER_SCHEMA([_trigger(each) for each in by_slots.values()])
            triggers = await async_validate_trigger_config(self._hass, triggers)
            if self._detach:
                self._detach()
            self._detach = await async_initialize_triggers(
                self._hass,
                triggers,
                partial(self._async_heard, list(by_slots)),
                DOMAIN,
                DOMAIN,
                LOGGER.log,
            )

    async def _async_heard(
        self, places: list[_Slots], variables: dict[str, Any], _cause: Context | None = None
    ) -> ScriptRunResult:
        heard = variables["trigger"]
        slots = dict(places[int(heard["idx"])], effect=heard["slots"]["effect"])
        if area_id := self._area_of_speaker(heard):
            slots["preferred_area_id"] = area_id
        caller = heard["user_input"]["context"]
        try:
            response = await intent.async_handle(
                self._hass,
                DOMAIN,
                INTENT_SET_EFFECT,
                {name: {"value": value} for name, value in slots.items()},
                heard["sentence"],
                Context(caller["user_id"], caller["parent_id"], caller["id"]),
                assistant=_ASSIST,
            )
        except intent.IntentError as error:
            return ScriptRunResult(str(error), None, {})
        return ScriptRunResult(response.speech["plain"]["speech"], None, {})

    def _area_of_speaker(self, heard: dict[str, Any]) -> str | None:
        hass = self._hass
        if satellite := er.async_get(hass).async_get(heard["satellite_id"] or ""):
            return er.async_get_effective_area_id(hass, satellite)
        device = dr.async_get(hass).async_get(heard["device_id"] or "")
        return dr.async_get_effective_area_id(hass, device) if device else None


def _trigger(phrases: list[str]) -> dict[str, Any]:
    place = f"({'|'.join(phrases)})"
    return {"trigger": _ASSIST, "command": [each.replace("<place>", place) for each in _SENTENCES]}


async def _async_listen(hass: HomeAssistant, _component: str) -> None:
    changed = _Sentences(hass).async_changed
    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, changed)
    hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, changed)
    hass.bus.async_listen(ar.EVENT_AREA_REGISTRY_UPDATED, changed)
    async_track_state_added_domain(hass, Platform.LIGHT, changed)
    async_listen_entity_updates(hass, _ASSIST, changed)
    changed()


@callback
def async_setup_sentences(hass: HomeAssistant) -> None:
    """A Home Assistant without Assist is not given it."""
    async_when_setup(hass, _ASSIST, _async_listen)
