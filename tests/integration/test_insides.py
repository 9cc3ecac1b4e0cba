"""Whichever of its insides Home Assistant renames, the lights still switch and dim."""

import re
import sys
from types import SimpleNamespace

import pytest
from homeassistant.components.homeassistant.scene import HomeAssistantScene
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import target
from homeassistant.helpers.entity import Entity
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.compat import home_assistant
from pixelchain_tools.paths import INTEGRATION
from tests.integration.home import HAS_2026_11
from tests.integration.shelves import LEFT, PLAIN, SHELF, shelf
from tests.rig import BLUE, DARK, RED

NEVER_USED = """
    STATES_SCHEMA HomeAssistantScene ATTR_GROUP COLOR_GROUP DATA_COMPONENT reproduce_state
    _async_write_ha_state batched_entity_service_call DeletedRegistryEntry _context
""".split()  # noqa: SIM905
IN_COMPAT = ["scene_config", "deleted_entities", "async_extract_excluded_entity_ids"]


def test_insides_are_named_in_one_file_alone():
    for path in INTEGRATION.rglob("*.py"):
        barred = NEVER_USED + IN_COMPAT * (path != INTEGRATION / "compat/home_assistant.py")
        assert not set(re.findall(r"\w+", path.read_text())) & set(barred), path


def hide(monkeypatch, owner, name):
    """Home Assistant still has the attribute, as it would under a new name. We do not."""

    def get(self):
        if "custom_components" in sys._getframe(1).f_code.co_filename:
            raise AttributeError(name)
        return vars(self).get(name)

    setter = lambda self, value: vars(self).update({name: value})  # noqa: E731
    monkeypatch.setattr(owner, name, property(get, setter), raising=False)


def hide_function(monkeypatch, name):
    kept = {key: value for key, value in vars(target).items() if key != name}
    monkeypatch.setattr(home_assistant, "target", SimpleNamespace(**kept))


@pytest.mark.parametrize(
    ("remove", "loss"),
    [
        (lambda m: hide(m, HomeAssistantScene, "scene_config"), "a scene restores only"),
        (lambda m: hide(m, er.EntityRegistry, "deleted_entities"), "entity ID of a removed one"),
        (lambda m: hide_function(m, IN_COMPAT[2]), HAS_2026_11 and "a hidden segment"),
        (lambda m: hide(m, Entity, "_context"), None),
    ],
    ids=[*IN_COMPAT, "_context"],
)
async def test_a_loss_costs_one_nicety_and_one_line(
    hass, make_home, monkeypatch, caplog, remove, loss
):
    remove(monkeypatch)
    home = await make_home(shelf(gap=0, chip="lc8812b", **PLAIN))
    assert await async_setup_component(hass, "scene", {})
    for _ in range(2):
        await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=255)
        await home.act("light.turn_on", LEFT, rgb_color=BLUE)
        await home.act("scene.create", scene_id="flag", snapshot_entities=[SHELF])
        await home.act("light.turn_on", SHELF, brightness_step=-127)
        assert 0 < home.pixels("Shelf")[-1][0] < 100
        if HAS_2026_11:
            await home.act("light.turn_off", SHELF, exclude={"entity_id": LEFT})
            assert [any(pixel) for pixel in home.pixels("Shelf")] == [True] * 3 + [False] * 3
        await home.act("light.toggle", SHELF)
        assert home.pixels("Shelf") == [DARK] * 6
        await home.act("scene.turn_on", "scene.flag")
        assert home.pixels("Shelf") == [BLUE] * 3 + [RED] * 3
        await hass.config_entries.async_reload(home.entry.entry_id)
    told = [each for each in caplog.messages if "With this version" in each]
    assert [loss in each for each in told] == [True] * bool(loss)
    caplog.clear()
