"""The demo's flags, which outside checks rely on."""

import signal
import time
from pathlib import Path

import aiohttp

from tests import ddp
from tests.e2e.demo import running_demo
from tests.rig import until


def children_of(pid):
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return [child for task in tasks for child in (task / "children").read_text().split()]


async def test_the_default_demo_lights_every_chip_and_stops_cleanly(tmp_path):
    async with running_demo(tmp_path) as demo:
        assert set(demo.told) == {"url", "token", "viewer", "device", "chains"}
        assert len(demo.told["chains"]) == 6
        await demo.remote.act("scene.turn_on", entity_id="scene.evening")
        states = await demo.remote.states()
        assert states["light.study"]["state"] == "on"
        assert {states[chain["entity_id"]]["state"] for chain in demo.told["chains"].values()} == {
            "on"
        }

        heart = "media-source://media_source/local/heart.png"
        await demo.remote.act("pixelchain.show_image", entity_id="light.panel", media=heart)
        assert (await demo.remote.states())["light.panel"]["attributes"]["effect"] == "Picture"

        said = {"text": "Set the stairs effect to rainbow"}
        answer = await demo.remote.command("conversation/process", **said)
        assert answer["response"]["speech"]["plain"]["speech"] == "Started Rainbow on Stairs."
        assert "pixelchain/staircase.yaml" in await demo.remote.command(
            "blueprint/list", domain="automation"
        )

        await demo.remote.act("light.turn_off", entity_id="all")
        await until(lambda: not any(demo.wire("Stairs")))
        await demo.remote.rest("/api/events/doorbell", {})
        await until(lambda: any(demo.wire("Stairs")))
        assert set(demo.writes("Desk")[-1]) == {"t_us", "pin", "data", "baudrate"}
        assert demo.writes("Stairs")[-1]["timing"] == [300, 900, 900, 300]
        assert 0 <= time.monotonic() - demo.writes("Stairs")[-1]["t_us"] / 1e6 < 10

        # The Marketplace would fetch its catalogue from the internet.
        entries = await demo.remote.command("config_entries/get", domain="marketplace")
        assert [(each["disabled_by"], each["state"]) for each in entries] == [
            ("user", "not_loaded")
        ]

        # Home Assistant empties its folder of uploads, so two demos must not share one.
        form = aiohttp.FormData()
        form.add_field("file", b"{}", filename="uploaded.json")
        async with aiohttp.ClientSession(demo.told["url"], raise_for_status=True) as session:
            headers = {"Authorization": f"Bearer {demo.told['token']}"}
            await session.post("/api/file_upload", data=form, headers=headers)
        assert [file.read_text() for file in tmp_path.rglob("uploaded.json")] == ["{}"]

        children = children_of(demo.process.pid)
        assert await demo.stop(signal.SIGINT) == (b"", 0)
    assert len(children) == 2
    assert not any(Path("/proc", child).exists() for child in children)


async def test_a_second_run_resumes_and_ddp_streams(tmp_path):
    chains = ("--chain", "Büro: 1:lc8812b:2", "--chain", "Long:sk9822:3")
    async with running_demo(tmp_path, *chains) as demo:
        first = demo.told["chains"]
        light = first["Büro: 1"]["entity_id"]
        await demo.remote.act(
            "light.turn_on", entity_id=light, rgb_color=[255, 0, 0], brightness=255
        )
    before = len(demo.writes("Büro: 1"))

    async with running_demo(tmp_path, *chains, "--ddp") as demo:
        assert demo.told["chains"] == first
        assert demo.writes("Büro: 1")[before]["data"] == "00ff00" * 2
        assert (await demo.remote.states())[light]["attributes"]["rgb_color"] == [255, 0, 0]
        ddp.send(demo.told["ddp_port"], ddp.packet(bytes(range(1, 7))))
        await until(lambda: demo.wire("Büro: 1") == bytes((2, 1, 3, 5, 4, 6)))
