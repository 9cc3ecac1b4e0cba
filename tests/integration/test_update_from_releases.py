"""A board of each release takes today's firmware over the air, and loses nothing."""

import json

from custom_components.pixelchain import update
from custom_components.pixelchain.api import link
from custom_components.pixelchain.api.backup import Backup
from pixelchain_tools import build
from tests.firmware.test_released_formats import assert_holds
from tests.integration.flows import entity_ids
from tests.integration.shelves import LEFT, LIGHTS, RIGHT, SHELF, shelf
from tests.releases import OLDER_FIRMWARES
from tests.rig import BLUE, GREEN, RED, until

UPDATE, DESK, PORCH = "update.board_firmware", "light.desk", "light.porch"


@OLDER_FIRMWARES
async def test_an_update_loses_nothing(hass, make_home, make_rig, release, tmp_path, monkeypatch):
    rig = await make_rig("32-bit", release=release)
    architecture = rig.board.interpreter.architecture
    build.write_files(build.compile_firmware(architecture), tmp_path / "bundle" / architecture)
    monkeypatch.setattr(update, "FIRMWARE_FOLDER", tmp_path / "bundle")
    monkeypatch.setattr(link, "HEARTBEAT_S", 0.3)
    desk, porch = ("Desk", "lc8812b", 3, {"order": "RGB"}), ("Porch", "lc8812b", 4)
    home = await make_home(shelf(), desk, porch, rig=rig)
    await rig.client.request("set_supply", supply_ma=4000)
    await home.act("pixelchain.set_pixels", DESK, colors=[RED, GREEN, BLUE])
    await home.act("pixelchain.save_pattern", DESK, name="Flag")
    flag = home.pixels()
    await home.act("pixelchain.set_pixels", DESK, colors=[BLUE, BLUE, RED])
    await home.act("light.turn_on", LEFT, rgb_color=RED, brightness=255)
    await home.act("light.turn_on", RIGHT, rgb_color=BLUE, brightness=90)
    await home.act("pixelchain.set_effect", PORCH, effect="Comet", speed=20, palette="ice")
    if release != "0.1.0":
        await home.act("pixelchain.save_palette", DESK, name="Mine", colors=["red", "blue"])
        await home.act("pixelchain.save_preset", PORCH, name="Cosy")

    def everything():
        told = {
            light: [home.state(light).state]
            + [home.state(light).attributes[key] for key in ("brightness", "rgb_color", "effect")]
            for light in (*LIGHTS, DESK, PORCH)
        }
        tuning = "number.porch_effect_speed", "select.porch_palette"
        return told, [home.state(each).state for each in tuning], home.pixels()

    before, entities, shelf_before = everything(), entity_ids(hass), home.pixels("Shelf")
    stored, boots = json.loads((await Backup.fetch(rig.client)).to_bytes()), rig.board.boots
    offer = home.state(UPDATE)
    assert (offer.state, offer.attributes["installed_version"]) == ("on", release)

    await hass.services.async_call("update", "install", {"entity_id": UPDATE}, blocking=True)
    await rig.next_boot(boots)
    for _ in ("after the update", "after a restart"):
        await home.until_state(SHELF, "on")
        await hass.async_block_till_done()
        await rig.settle()
        assert home.state(UPDATE).attributes["installed_version"] == build.firmware_version()
        assert (everything(), home.pixels("Shelf")) == (before, shelf_before)
        assert entities <= entity_ids(hass)
        assert_holds(json.loads((await Backup.fetch(rig.client)).to_bytes()), stored)
        assert set(home.issues()) <= {"better_light"}
        await rig.power_off()
        await home.until_state(SHELF, "unavailable")
        await rig.start()
    await home.until_state(DESK, "on")
    await home.act("light.turn_on", DESK, effect="Flag")
    await until(lambda: home.pixels() == flag)
