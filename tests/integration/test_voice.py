"""Effects by voice, through Assist's own agent and through the tools of a language model."""

import pytest
from homeassistant.components import conversation
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.components.light import ColorMode, LightEntityFeature
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import intent, llm
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.joins.editing import async_put
from tests.integration.shelves import shelf
from tests.integration.test_joins import wanted
from tests.rig import BLUE, DARK, GREEN, RED, until

HALF_RED = [RED] * 3 + [DARK] * 3  # Progress, which stands still.


async def say(hass, text, context=None, **where):
    await hass.async_block_till_done()
    result = await conversation.async_converse(hass, text, None, context or Context(), **where)
    return result.response.speech["plain"]["speech"]


def put_in(hass, area, *lights):
    area = ar.async_get(hass).async_get_or_create(area)
    for light in lights:
        device_id = er.async_get(hass).async_get(light).device_id
        dr.async_get(hass).async_update_device(device_id, area_id=area.id)
    return device_id


def alias(hass, light, *names):
    er.async_get(hass).async_update_entity(light, aliases=[er.COMPUTED_NAME, *names])


async def steady_red(home, light="light.desk"):
    await home.act(
        "light.turn_on", light, effect="off", rgb_color=RED, brightness=255, transition=0
    )


async def test_a_light_by_name_and_no_sentence_taken(hass, make_home, hass_read_only_user):
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "conversation", {})
    features = {"supported_features": LightEntityFeature.EFFECT, "effect_list": ["Rainbow"]}
    hass.states.async_set("light.bulb", "on", features | {"supported_color_modes": [ColorMode.HS]})
    others = ["set the bulb effect to rainbow", "set the attic effect to rainbow"]
    before = [await say(hass, text) for text in others]
    home = await make_home(("Desk", "sk9822", 6))
    assert [await say(hass, text) for text in others] == before

    async def shows(text, pixels):
        answer = await say(hass, text)
        await until(lambda: home.pixels() == pixels)
        return answer

    await steady_red(home)
    await home.act("pixelchain.save_preset", "light.desk", name="Tea-time!", effect="Progress")
    await home.act("pixelchain.set_pixels", "light.desk", colors=["blue", "lime"] * 3)
    await home.act("pixelchain.save_pattern", "light.desk", name="Sea colours")
    await home.act("light.turn_off", "light.desk")
    assert await say(hass, "set the desk effect to none") == "Ended the effect on Desk."
    assert home.state("light.desk").state == "off"

    assert await say(hass, "Set the desk effect to rainbow.") == "Started Rainbow on Desk."
    await until(lambda: len(set(home.pixels())) == 6)
    assert "Tea-time!" in await shows("change the effect on the desk light to tea time", HALF_RED)
    await shows("set desk effect to the sea colors please", [BLUE, GREEN] * 3)
    steps = [{"effect": "Tea-time!", "duration": 600, "transition": 0}]
    await home.act("pixelchain.save_playlist", "light.desk", name="All day", steps=steps)
    assert await shows("set the desk effect to all day", HALF_RED) == "Started All day on Desk."
    await shows("set the desk effect to sea colours", [BLUE, GREEN] * 3)
    await shows("set the desk to red", [RED] * 6)
    await say(hass, "set the desk brightness to 50%")
    assert home.state("light.desk").attributes["brightness"] in (127, 128)

    assert await say(hass, "set the desk effect to rainbo") == (
        "There is no effect called rainbo for Desk. The nearest name is Rainbow."
    )
    guest = Context(hass_read_only_user.id)
    assert "not allowed" in await say(hass, "set the desk effect to fire", guest)
    assert home.state("light.desk").attributes["effect"] == "off"

    alias(hass, "light.desk", "Ann's [big] TV-wall (no. 2) {x}|<y>;", "The bench", "?!")
    for name in ("the bench", "Ann's big TV wall no 2 x y", "Ann's big TV-wall no 2 x y"):
        assert await say(hass, f"set {name} effect to fire") == "Started Fire on Desk."
    hass.states.async_set("light.other", "on", {"friendly_name": "Bench effect"})
    assert "Desk" not in await say(hass, "set the bench effect to red")

    async_expose_entity(hass, "conversation", "light.desk", False)
    assert "Started" not in await say(hass, "set the desk effect to rainbow")
    assert home.state("light.desk").attributes["effect"] == "Fire"
    async_expose_entity(hass, "conversation", "light.desk", True)
    await hass.config_entries.async_unload(home.entry.entry_id)
    assert await say(hass, "set the desk effect to rainbow") == "Desk cannot be reached."


async def test_areas_joins_and_a_language_model(hass, make_home):
    chains = ("Near", "lc8812b", 3), ("Far", "lc8812b", 3), ("Warm", "lc8812wwa", 6), shelf()
    home = await make_home(*chains)
    assert await async_setup_component(hass, "conversation", {})  # After us, this time.
    await async_put(hass, 7, "Cove", [wanted(home, "Near"), wanted(home, "Far")])
    await home.until_state("light.cove", "off")
    await steady_red(home, ["light.cove", "light.shelf"])

    async def cove_shows(pixels):
        await until(lambda: home.pixels("Near") + home.pixels("Far") == pixels)

    assert await say(hass, "set the cove effect to progress") == "Started Progress on Cove."
    await cove_shows(HALF_RED)
    await steady_red(home, "light.cove")
    put_in(hass, "Hall", "light.near", "light.far", "light.cove", "light.shelf")
    speaker = put_in(hass, "Den", "light.warm")
    await say(hass, "set the effect in the hall to progress")
    await cove_shows(HALF_RED)  # One bar over the join, and not one on each member.
    await until(lambda: home.pixels("Shelf") == HALF_RED)
    assert home.state("light.warm").state == "off"

    assert await say(hass, "set the shelf left effect to fire") == "Started Fire on Shelf Left."
    assert "Cove" not in await say(hass, "play fire on the cove")  # It could be a song.

    alias(hass, "light.warm", "Strip")
    alias(hass, "light.cove", "Strip")
    assert "More than one" in await say(hass, "set the strip effect to fire")
    assert "Warm" in await say(hass, "set the strip effect to fire", device_id=speaker)
    assert "Cove" in await say(hass, "set the hall strip effect to fire")
    put_in(hass, "Den", "light.shelf")
    answer = await say(hass, "set the den lights effect to rainbow")
    assert answer.startswith("Started Rainbow on ")
    assert answer.endswith("Warm.")
    assert "no effect called Rainbow" in answer

    asker = llm.LLMContext(
        platform="test", context=Context(), language="en", assistant="conversation", device_id=None
    )
    tool = "pixelchain__PixelChainSetEffect"

    async def call(**arguments):
        api = await llm.async_get_api(hass, llm.LLM_API_ASSIST, asker)
        return await api.async_call_tool(llm.ToolInput(tool_name=tool, tool_args=arguments))

    await call(name="Cove", effect="PROGRESS", area="")
    await cove_shows(HALF_RED)
    for arguments, error in (
        ({"name": "Cove", "effect": "disco"}, "can be chosen: .*Rainbow"),
        ({"effect": "Fire"}, "Name a light"),
        ({"area": "Attic", "effect": "Fire"}, "light is in Attic"),
    ):
        with pytest.raises(intent.IntentHandleError, match=error):
            await call(**arguments)
    async_expose_entity(hass, "conversation", "light.cove", False)
    with pytest.raises(intent.IntentHandleError, match="No exposed"):
        await call(name="light.cove", effect="Fire")
    for light in hass.states.async_entity_ids("light"):
        async_expose_entity(hass, "conversation", light, False)
    api = await llm.async_get_api(hass, llm.LLM_API_ASSIST, asker)
    assert tool not in [each.name for each in api.tools]
