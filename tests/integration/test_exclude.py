"""A segment under a target's `exclude` is left alone, whatever else the target reaches."""

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr

from tests.integration.home import HAS_2026_11
from tests.integration.shelves import (
    LAYOUTS,
    LEFT,
    RIGHT,
    SHELF,
    add_groups,
    plain,
    shelf,
    targets_of_the_shelf,
)
from tests.rig import BLUE, DARK, GREEN, RED, until

pytestmark = pytest.mark.skipif(not HAS_2026_11, reason="Targets can exclude from 2026.11 on.")
NOT_LEFT = {"exclude": {"entity_id": LEFT}}
# Each takes the other parts from red to this.
ACTIONS = [
    ("light.turn_on", {"rgb_color": GREEN}, GREEN),
    ("light.turn_on", {"brightness_step": -255}, DARK),
    ("light.turn_off", {}, DARK),
    ("light.toggle", {}, DARK),
    ("homeassistant.turn_off", {}, DARK),
    ("pixelchain.set_effect", {"effect": "Progress", "intensity": 0}, DARK),
    ("pixelchain.set_pixels", {"colors": [GREEN], "count": 6}, GREEN),
    ("pixelchain.wipe", {"state": False, "transition": 0}, DARK),
    ("light.turn_on", {"effect": "Limes"}, GREEN),
]


async def lit_shelf(make_home, gap, release=None):
    home = await make_home(shelf(gap=gap, chip="lc8812b", **plain(release)), release=release)
    if not release:
        await home.act("light.turn_on", SHELF, rgb_color=GREEN, brightness=255)
        await home.act("pixelchain.save_preset", SHELF, name="Limes")
    return home


async def check(home, action, data, color, target, gap, left_on=True):
    await home.act("pixelchain.set_effect", SHELF, effect="off", color="red", brightness=255)
    await home.act("light.turn_on", SHELF, transition=0)
    await home.act("light.turn_on", LEFT, rgb_color=BLUE, brightness=255, transition=0)
    if not left_on:
        await home.act("light.turn_off", LEFT, transition=0)
    before = home.state(LEFT).attributes.get("look")
    await home.act(action, **target, **data, **{"transition": 0} if "state" not in data else {})
    wanted = [BLUE if left_on else DARK] * (3 - gap) + [color] * (3 + gap)
    seen = home.pixels("Shelf"), home.state(LEFT).attributes.get("look")
    assert seen == (wanted, before), (action, data, target)


@LAYOUTS
async def test_no_action_reaches_an_excluded_segment(hass, make_home, gap):
    home = await lit_shelf(make_home, gap)
    targets = [{"entity_id": SHELF}, {"entity_id": "all"}, *await targets_of_the_shelf(hass)]
    for turn, target in enumerate(targets):
        for action, data, color in ACTIONS[turn % 3 :: 3] if turn else ACTIONS:
            if (action[:4], target.get("entity_id")) != ("home", "all"):  # It does not take that.
                await check(
                    home, action, data, color, target | NOT_LEFT, gap, left_on=turn % 2 == 0
                )


async def test_a_segment_is_excluded_by_its_device_area_label_or_group_even_if_hidden(
    hass, make_home
):
    home, entities = await lit_shelf(make_home, 1), er.async_get(hass)
    area, label = ar.async_get(hass).async_create("Nook"), lr.async_get(hass).async_create("Spare")
    left = entities.async_update_entity(
        LEFT, labels={label.label_id}, hidden_by=er.RegistryEntryHider.USER
    )
    dr.async_get(hass).async_update_child_device(left.device_id, area_id=area.id)
    await add_groups(hass, nook=[LEFT])
    for exclude in (
        {"device_id": left.device_id},
        {"area_id": area.id},
        {"label_id": label.label_id},
        {"entity_id": "light.nook"},
    ):
        await check(home, *ACTIONS[0], {"entity_id": SHELF, "exclude": exclude}, 1)


async def test_the_rest_decides_a_toggle_and_later_calls_of_the_script_are_whole(hass, make_home):
    home, script = await lit_shelf(make_home, 0), Context()

    async def step(action, **data):
        await hass.services.async_call("light", action, {"entity_id": SHELF} | data, True, script)
        await home.rig.settle()
        return home.pixels("Shelf")

    await home.act("light.turn_off", RIGHT)
    assert await step("toggle", **NOT_LEFT) == [GREEN] * 6
    assert await step("turn_off", entity_id=[SHELF, LEFT], **NOT_LEFT) == [GREEN] * 3 + [DARK] * 3
    assert await step("turn_off", entity_id=LEFT) == [DARK] * 6
    assert await step("turn_on") == [GREEN] * 6


@pytest.mark.parametrize("members", [[SHELF], [SHELF, LEFT, RIGHT], [LEFT, RIGHT]])
async def test_a_group_toggles_by_the_parts_that_are_not_excluded(hass, make_home, members):
    home = await lit_shelf(make_home, 0)
    await add_groups(hass, all=members)
    for right in (DARK, GREEN, DARK):
        await home.act("light.toggle", "light.all", **NOT_LEFT)
        await hass.async_block_till_done()
        assert home.pixels("Shelf") == [GREEN] * 3 + [right] * 3


async def test_a_step_and_a_notification_start_from_the_other_parts(hass, make_home):
    home = await lit_shelf(make_home, 0)
    await add_groups(hass, all=[SHELF])
    await home.act("light.turn_on", RIGHT, brightness=100)
    await home.act("light.turn_on", "light.all", brightness_step=-20, **NOT_LEFT)
    assert [home.state(each).attributes["brightness"] for each in (LEFT, RIGHT)] == [255, 80]
    before = home.pixels("Shelf")
    await home.act("pixelchain.notify", SHELF, color="lime", **NOT_LEFT)
    assert home.pixels("Shelf") == before


async def test_what_lies_over_the_light_and_its_tuning_spare_it_too(make_home):
    home = await lit_shelf(make_home, 0)
    await home.act("pixelchain.notify", SHELF, color="red", **NOT_LEFT)
    assert home.pixels("Shelf") == [GREEN] * 3 + [RED] * 3
    await home.act("pixelchain.notify", SHELF, duration=0)
    await home.act("light.turn_on", SHELF, flash="long", rgb_color=BLUE, **NOT_LEFT)
    await until(lambda: home.pixels("Shelf") == [GREEN] * 3 + [BLUE] * 3)
    speeds = [f"number.shelf{part}_effect_speed" for part in ("", "_left", "_right")]
    await home.act("number.set_value", speeds, value=7, exclude={"entity_id": speeds[1]})
    assert [home.state(each).state for each in speeds] == ["7", "50", "7"]


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
async def test_older_firmware_spares_it_or_asks_for_an_update(make_home, release):
    home = await lit_shelf(make_home, 1, release)
    for action in ACTIONS[:5]:
        await check(home, *action, {"entity_id": SHELF} | NOT_LEFT, 1)
    with pytest.raises(HomeAssistantError, match="Excluding a segment needs newer firmware"):
        await home.act("pixelchain.set_pixels", SHELF, colors=[RED], **NOT_LEFT)
