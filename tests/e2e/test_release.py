"""The zip alone, in an empty Home Assistant."""

import asyncio
import zipfile

from pixelchain_tools import build, release
from pixelchain_tools.demo import home_assistant
from pixelchain_tools.demo.remote import Remote
from pixelchain_tools.simulator.ports import free_port
from tests.e2e.demo import assert_no_complaint
from tests.rig import RED, altered_firmware, pwm, until


async def test_it_pairs_lights_and_updates_a_device(make_rig, tmp_path):
    newer = altered_firmware(
        tmp_path / "newer", ("__init__.py", build.firmware_version(), "99.0.0")
    )
    release.write_zip(
        release.release_files("someone/lights", ["x86"], newer), tmp_path / "release.zip"
    )
    config, port = tmp_path / "config", free_port()
    with zipfile.ZipFile(tmp_path / "release.zip") as archive:
        archive.extractall(config / "custom_components" / "pixelchain")
    home_assistant.prepare(config, port)
    assert not (config / "custom_components" / "pixelchain").is_symlink()

    rig = await make_rig("32-bit", connect=False)
    async with home_assistant.running_home_assistant(config):
        remote = Remote(rig.session, f"http://127.0.0.1:{port}")
        await remote.log_in(tmp_path / "login.json")
        await remote.pair(rig.board.address, "")
        rig.client = await rig.new_client()
        _, strip = await rig.add("sk9822", 60, name="Desk")
        while "light.desk" not in await remote.states():
            await asyncio.sleep(0.1)
        await remote.act("light.turn_on", entity_id="light.desk", rgb_color=RED, brightness=255)
        await until(lambda: set(pwm(strip)) == {RED})

        async with rig.session.get(
            f"{remote.url}/pixelchain/99.0.0/studio/recordings.json"
        ) as gallery:
            assert "RGB fire" in (await gallery.json())["columns"]

        update = (await remote.entities())[f"{rig.world.id}_firmware"]
        await remote.act("update.install", entity_id=update)
        states = await remote.states()
        assert (
            states[update]["attributes"]["installed_version"],
            states["light.desk"]["state"],
        ) == ("99.0.0", "on")
        assert set(pwm(strip)) == {RED}
    assert_no_complaint(config)
