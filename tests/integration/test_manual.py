"""Every YAML example of the users' pages, on one board that has the lights which they name."""

import logging
import re

import yaml
from homeassistant.components.automation.config import async_validate_config_item as as_automation
from homeassistant.components.script.config import async_validate_config_item as as_script
from homeassistant.core import Context
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script, async_validate_actions_config
from homeassistant.setup import async_setup_component
from PIL import Image

from custom_components.pixelchain.joins.editing import async_put
from pixelchain_tools.paths import INTEGRATION
from tests.integration.shelves import shelf
from tests.integration.test_joins import wanted
from tests.manual import USERS_PAGES, examples
from tests.rig import BUSY_MACHINE

SENSORS = {
    "binary_sensor.cooker_hood": "on",
    "binary_sensor.stairs_bottom": "off",
    "sensor.outside": "12",
    "sensor.washer_progress": "40",
}
ENTITY = re.compile(r"(?<!action: )\b(?:light|binary_sensor|sensor|event|select|number)\.\w+")
CARD_FORM = re.search(r"schema: \[(.*?)\n +\],", (INTEGRATION / "www/card.js").read_text(), re.S)[1]


def segments(*names):
    return {"segments": [{"name": n, "start": 4 * i, "pixels": 4} for i, n in enumerate(names)]}


async def furnish(hass, make_home, media):
    home = await make_home(
        ("Panel", "ws2812b", 256),
        ("Desk", "ws2812b", 60),
        shelf(chip="ws2812b"),
        ("Kitchen", "sk6812_rgbw", 8, segments("Sink", "Hob")),
        ("Stairs", "ws2812b", 12, segments("Stair 1", "Stair 2", "Stair 3")),
        ("Roofline", "ws2815", 12),
        ("North", "sk6812_rgbw", 6),
        ("East", "sk6812_rgbw", 6),
        paired=False,
    )
    await home.rig.client.put_chain(
        {"id": 1, "shape": {"kind": "matrix", "width": 16, "height": 16}}
    )
    await home.pair()
    await async_put(hass, 1, "Cove", [wanted(home, "North", reverse=True), wanted(home, "East")])
    await home.until_state("light.cove", "off")
    await hass.async_add_executor_job(Image.new("RGB", (8, 8), "red").save, media / "heart.png")
    hass.config.media_dirs = {"local": str(media)}
    for component in ("media_source", "automation", "script", "scene"):
        assert await async_setup_component(hass, component, {})
    for entity_id, state in SENSORS.items():
        hass.states.async_set(entity_id, state)
    return home


def hurried(value):
    """With no delays."""
    if isinstance(value, dict):
        return {key: 0 if key == "delay" else hurried(each) for key, each in value.items()}
    return [hurried(each) for each in value] if isinstance(value, list) else value


async def run_checked(hass, actions, variables=None, **given):
    """As an automation does, except that an action's error is raised and not only logged."""
    script = Script(hass, actions, "Example", "automation", variables=variables)
    await script.async_run(given, Context())


async def run_actions(hass, actions):
    await run_checked(hass, await async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(actions)))


async def run_automation(hass, example):
    config = await as_automation(hass, "example", example)
    for trigger in config["triggers"]:
        entity_id = trigger.get("entity_id", [None])[0]
        fired = {"entity_id": entity_id, "to_state": entity_id and hass.states.get(entity_id)}
        await run_checked(hass, config["actions"], config.get("variables"), trigger=trigger | fired)


async def run_script(hass, example):
    config = await as_script(hass, "example", example)
    await run_checked(hass, config["sequence"], config.get("variables"))


async def run_scene(hass, example):
    entities = example["entities"]
    await hass.services.async_call("scene", "apply", {"entities": entities}, blocking=True)
    for entity_id, named in entities.items():
        state = hass.states.get(entity_id)
        assert named.items() <= (state.attributes | {"state": state.state}).items()


async def save_effect(hass, example):
    desk = {"entity_id": "light.desk"}
    data = {"name": "Example", "definition": example}
    await run_actions(hass, {"action": "pixelchain.save_effect", "target": desk, "data": data})
    await run_actions(
        hass, {"action": "light.turn_on", "target": desk, "data": {"effect": "Example"}}
    )
    assert hass.states.get("light.desk").attributes["effect"] == "Example"


async def check_card(hass, example):
    assert example["type"] == "custom:pixelchain-card"
    assert example["entity"].startswith("light.")
    assert set(example) <= {"type", *re.findall(r'name: "(\w+)"', CARD_FORM)}


# A key that only this kind of example has.
KINDS = {
    "action": run_actions,
    "triggers": run_automation,
    "sequence": run_script,
    "entities": run_scene,
    "layers": save_effect,
    "type": check_card,
}


async def run_example(hass, text):
    assert set(ENTITY.findall(text)) <= set(hass.states.async_entity_ids())
    example = hurried(yaml.safe_load(text))
    kinds = ["action"] if isinstance(example, list) else [key for key in KINDS if key in example]
    assert len(kinds) == 1, "This test does not know what kind of example that is."
    await KINDS[kinds[0]](hass, example)


async def test_every_example_runs(hass, make_home, tmp_path, caplog):
    home = await furnish(hass, make_home, tmp_path)
    caplog.clear()
    blocks = {f"{p.name}:{line}": text for p in USERS_PAGES for line, text in examples(p).items()}
    assert len(blocks) > 20
    for place, text in blocks.items():
        try:
            await run_example(hass, text)
            await home.rig.settle()
            logged = [r for r in caplog.records if r.levelno >= logging.WARNING]
            told = [r.message for r in logged if r.name != "asyncio"]
            assert [each for each in told if not re.search(BUSY_MACHINE, each)] == []
        except Exception as error:
            error.add_note(f"In the example at {place}")
            raise
