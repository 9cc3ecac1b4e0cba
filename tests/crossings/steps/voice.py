"""Sentences to Assist."""

from homeassistant.components import conversation
from homeassistant.core import Context

from tests.crossings.machine import step
from tests.crossings.model import CHAIN, require
from tests.crossings.steps.calls import called


@step(target=[CHAIN, "area"], effect=["Progress", "Gauge", "Fire"])
def say_effect(model, target, effect):
    require(effect in model.effects)
    for light in called(target):
        model.turn_on(light, effect=effect)


@say_effect.action
async def _(world, target, effect):
    hass, place = world.hass, "hall" if target == "area" else target
    await hass.async_block_till_done()
    sentence = f"set the {place} effect to {effect.lower()}"
    result = await conversation.async_converse(hass, sentence, None, Context())
    assert result.response.speech["plain"]["speech"].startswith(f"Started {effect} on ")
    await hass.async_block_till_done()
