"""The intent that starts one of the names in a light's effect list."""

from collections.abc import Iterable
from typing import Any, override

import probatio as vol
from homeassistant.components.homeassistant import async_should_expose
from homeassistant.components.light import ATTR_EFFECT, ATTR_EFFECT_LIST, EFFECT_OFF
from homeassistant.const import (
    ATTR_ENTITY_ID,
    SERVICE_TURN_ON,
    STATE_ON,
    STATE_UNAVAILABLE,
    Platform,
)
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import intent

from ..const import DOMAIN
from ..errors import shortened
from ..lighting.effect_names import nearest, spelt_as
from ..texts.wording import explain, phrase

INTENT_SET_EFFECT = "PixelChainSetEffect"


@callback
def async_exposed_lights(hass: HomeAssistant, assistant: str | None) -> list[State]:
    """Our lights that this assistant may command."""
    registry = er.async_get(hass)
    return [
        state
        for state in hass.states.async_all(Platform.LIGHT)
        if (entry := registry.async_get(state.entity_id))
        and entry.platform == DOMAIN
        and (not assistant or async_should_expose(hass, assistant, state.entity_id))
    ]


def _effects_of(light: State) -> list[str]:
    return list(light.attributes.get(ATTR_EFFECT_LIST) or ())


def _letters(name: str) -> str:
    """Nobody speaks punctuation."""
    return "".join(filter(str.isalnum, name)) or name


def _meant(said: str, known: list[str]) -> str | None:
    if exact := spelt_as(said, known):
        return exact
    by_letters = {_letters(name): name for name in known}
    for form in (said, said.casefold().removeprefix("the ").removesuffix(" please")):
        if found := spelt_as(_letters(form), by_letters):
            return by_letters[found]
    return EFFECT_OFF if spelt_as(said, ("none", "solid")) else None


def _name(hass: HomeAssistant, light: State) -> str:
    """As it is said. A segment's state may have its name without its chain's."""
    entry = er.async_get(hass).async_get(light.entity_id)
    return (entry and er.async_get_full_entity_name(hass, entry)) or light.name


def _names(hass: HomeAssistant, lights: Iterable[State]) -> str:
    return ", ".join(_name(hass, light) for light in lights)


class SetEffectHandler(intent.IntentHandler):
    """Its errors are sentences, which can be spoken as they are."""

    intent_type = INTENT_SET_EFFECT
    description = (
        "Starts an effect, preset, pattern or playlist on PixelChain LED lights, and turns them on."
        " Give a light's name or an area. The effect 'off' returns to a steady colour."
        " If the effect is not known, the error lists those that are."
    )

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        """Home Assistant fills in the preferred area, from where the user is."""
        return {
            vol.Required("effect"): intent.non_empty_string,
            vol.Optional("name"): intent.non_empty_string,
            vol.Optional("area"): intent.non_empty_string,
            vol.Optional("preferred_area_id"): cv.string,
        }

    @override
    async def async_handle(self, intent_obj: intent.Intent) -> intent.IntentResponse:
        """Of an area's lights, those that have the effect take it."""
        hass = intent_obj.hass
        slots = {
            k: slot["value"] for k, slot in self.async_validate_slots(intent_obj.slots).items()
        }
        lights = _matching(intent_obj, slots)
        away = [light for light in lights if light.state == STATE_UNAVAILABLE]
        there = [light for light in lights if light not in away]
        if not there:
            raise _error(hass, "voice_unavailable", lights=_names(hass, away))
        by_effect: dict[str, list[State]] = {}
        for light in there:
            if effect := _meant(slots["effect"], _effects_of(light)):
                by_effect.setdefault(effect, []).append(light)
        if not by_effect:
            raise _no_such_effect(intent_obj, slots["effect"], there)
        for effect, able in by_effect.items():
            await _async_start(intent_obj, effect, able)

        done = [light for able in by_effect.values() for light in able]
        effect = next(iter(by_effect))
        key = "voice_ended" if effect == EFFECT_OFF else "voice_started"
        speech = [phrase(hass, key, lights=_names(hass, done), effect=effect)]
        if lacking := [light for light in there if light not in done]:
            speech.append(
                phrase(hass, "voice_no_effect", lights=_names(hass, lacking), effect=effect)
            )
        if away:
            speech.append(phrase(hass, "voice_unavailable", lights=_names(hass, away)))
        response = intent_obj.create_response()
        response.async_set_results(_targets(hass, done), _targets(hass, lacking + away))
        response.async_set_speech(" ".join(speech))
        return response


def _error(hass: HomeAssistant, key: str, /, **values: str) -> intent.IntentHandleError:
    return intent.IntentHandleError(phrase(hass, key, **values))


def _matching(request: intent.Intent, slots: dict[str, str]) -> list[State]:
    hass, name, area = request.hass, slots.get("name"), slots.get("area")
    if not (place := name or area):
        raise _error(hass, "voice_which_light")
    ours = async_exposed_lights(hass, request.assistant)
    result = intent.async_match_targets(
        hass,
        intent.MatchTargetsConstraints(name=name, area_name=area),
        intent.MatchTargetsPreferences(area_id=slots.get("preferred_area_id")),
        ours,
    )
    if ours and result.is_match:  # Given no states, it searches all of Home Assistant's.
        return result.states
    twice = ours and result.no_match_reason is intent.MatchFailedReason.DUPLICATE_NAME
    key = "voice_same_name" if twice else "voice_no_light" if name else "voice_none_in_area"
    raise _error(hass, key, place=shortened(place))


def _no_such_effect(
    request: intent.Intent, said: str, lights: list[State]
) -> intent.IntentHandleError:
    """A listener gets the nearest name. A language model, which sends no text, gets them all."""
    hass = request.hass
    known = {name.casefold(): name for light in lights for name in _effects_of(light)}
    speech = [phrase(hass, "voice_no_effect", lights=_names(hass, lights), effect=shortened(said))]
    if request.text_input is None:
        speech.append(phrase(hass, "voice_effects", effects=", ".join(known.values())))
    elif near := nearest(said, known.values()):
        speech.append(phrase(hass, "voice_nearest", effect=near))
    return intent.IntentHandleError(" ".join(speech))


async def _async_start(request: intent.Intent, effect: str, lights: list[State]) -> None:
    hass = request.hass
    if effect == EFFECT_OFF:  # Ending an effect is no reason to light a dark room.
        lights = [light for light in lights if light.state == STATE_ON]
    data = {ATTR_ENTITY_ID: [light.entity_id for light in lights], ATTR_EFFECT: effect}
    try:
        await hass.services.async_call(
            Platform.LIGHT, SERVICE_TURN_ON, data, blocking=True, context=request.context
        )
    except Unauthorized as error:
        raise _error(hass, "voice_not_allowed", lights=_names(hass, lights)) from error
    except HomeAssistantError as error:
        raise intent.IntentHandleError(explain(hass, error)) from error


def _targets(hass: HomeAssistant, lights: Iterable[State]) -> list[intent.IntentResponseTarget]:
    kind = intent.IntentResponseTargetType.ENTITY
    return [
        intent.IntentResponseTarget(name=_name(hass, e), type=kind, id=e.entity_id) for e in lights
    ]
