"""Updates over the network: the board always boots one whole version."""

import asyncio
import hashlib
import json
import shutil
from contextlib import suppress

import pytest

from custom_components.pixelchain import api
from custom_components.pixelchain.api.firmware import Firmware
from pixelchain_tools import build
from tests.rig import RED, altered_firmware, pwm, refusal, rounds, until

OLD, NEW = build.firmware_version(), "99.0.0"
RUN = "def run(boot: Boot) -> None:\n"
BUILDS = {}


async def new_firmware(rig, folder, *changes):
    """Linking takes seconds, so tests share each build, and heartbeats go on meanwhile."""
    architecture = rig.board.interpreter.architecture
    if (architecture, changes) not in BUILDS:
        source = altered_firmware(folder / "new", ("__init__.py", OLD, NEW), *changes)
        files = await asyncio.to_thread(build.compile_firmware, architecture, source)
        BUILDS[architecture, changes] = Firmware(files)
    return BUILDS[architecture, changes]


def with_manifest(files, header):
    lines = [
        header,
        *(f"{hashlib.sha256(c).hexdigest()} {n}" for n, c in files.items() if n != "manifest"),
    ]
    return Firmware({**files, "manifest": "\n".join([*lines, ""]).encode()})


async def send(rig, firmware):
    await firmware.send(rig.client, lambda _: None)


async def confirm(rig):
    await rig.client._link.channel.send({"type": "heartbeat"})


@pytest.fixture
async def strip(small_rig):
    chain, strip = await small_rig.add("sk9822", 300)
    await small_rig.show(chain, RED)
    return strip


async def test_an_update_is_tried_confirmed_and_followed_by_another(small_rig, strip, tmp_path):
    rig = small_rig
    await send(rig, await new_firmware(rig, tmp_path))
    await rig.next_boot(1)
    assert (rig.client.description.firmware, rig.client.snapshot.health.on_trial) == (NEW, True)
    assert "on trial" in str(await refusal(rig.client.request("update_begin")))
    await until(lambda: not rig.client.snapshot.health.on_trial)
    await rig.restart()
    assert (rig.client.description.firmware, set(pwm(strip))) == (NEW, {RED})

    await send(rig, Firmware(build.compile_firmware(rig.board.interpreter.architecture)))
    await rig.next_boot(rig.board.boots)
    assert rig.client.description.firmware == OLD


@pytest.mark.parametrize("fault", ["    raise OSError\n", "    while True:\n        pass\n"])
async def test_a_version_that_crashes_or_hangs_is_rolled_back(small_rig, strip, tmp_path, fault):
    rig = small_rig
    rig.expect_traceback = True
    await send(rig, await new_firmware(rig, tmp_path, ("app.py", RUN, RUN + fault)))
    rig.world.watchdog_speed = 10
    await rig.next_boot(2)
    health = rig.client.snapshot.health
    assert (rig.client.description.firmware, health.rejected_firmware, health.on_trial) == (
        OLD,
        NEW,
        False,
    )
    assert set(pwm(strip)) == {RED}


async def test_a_version_that_runs_but_serves_nobody_is_rolled_back(make_rig, tmp_path):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    await send(rig, await new_firmware(rig, tmp_path))
    await until(lambda: rig.board.boots == 2)
    await rig.board.until_listening()
    rig.world.watchdog_speed, rig.client = 10, None
    feeds = rig.world.watchdog_feeds
    await until(lambda: rig.world.watchdog_feeds > feeds)  # The new speed counts from a feed.
    await rig.skip(91_000)
    await rig.next_boot(2)
    assert rig.client.snapshot.health.rejected_firmware == NEW


async def test_bad_updates_are_rejected_with_the_reason(small_rig, strip):
    rig, architecture = small_rig, small_rig.board.interpreter.architecture
    files = dict(build.compile_firmware(architecture))
    header = f"pixelchain-manifest 1 {NEW} {architecture}"
    for firmware, reason in [
        (Firmware(files | {"setup.html": b"changed"}), "wrong SHA-256"),
        (Firmware({n: c for n, c in files.items() if n != "setup.html"}), "missing"),
        (Firmware(files | {"extra.py": b"x"}), "not those of the manifest"),
        (Firmware(build.compile_firmware("rv32imc")), "not built for " + architecture),
        (
            with_manifest(build.compile_firmware("xtensawin"), header),
            "not built for this MicroPython",
        ),
        (with_manifest(files, header.replace(" 1 ", " 2 ")), "unknown format"),
        (Firmware({"../main.py": b"x"}), "bad name"),
    ]:
        assert reason in str(await refusal(send(rig, firmware)))
    rig.client.key = "0" * 32
    assert "not signed" in str(await refusal(send(rig, Firmware(files))))
    rig.world.flash_full = True
    assert (await refusal(send(rig, Firmware(files)))).code == "storage_full"
    assert json.loads((rig.world.flash / "boot.json").read_text())["slot"] == "a"


@pytest.mark.timeout(3600)
async def test_a_cut_at_any_step_boots_one_whole_version(small_rig, strip, tmp_path):
    rig, firmware = small_rig, await new_firmware(small_rig, tmp_path)
    await rig.restart()
    shutil.copytree(rig.world.flash / "a", rig.world.flash / "b")  # An older update's remains.
    shutil.copytree(rig.world.flash, tmp_path / "before")

    async def update():
        boots = rig.board.boots
        await send(rig, firmware)
        await until(lambda: rig.board.boots > boots or not rig.board.powered)
        while rig.board.powered:
            with suppress(api.CannotConnectError):
                await rig.client.connect()
                await confirm(rig)
                await rig.client.status()
                return
            await asyncio.sleep(0.02)

    rig.world.flash_log.clear()
    await update()
    steps = len(rig.world.flash_log)
    # Only a rename changes what boots, so the quick form cuts before each of the last four.
    renames = [n for n, (operation, _) in enumerate(rig.world.flash_log) if operation == "rename"]
    cuts = rounds([1, steps // 2, *renames[-4:], steps], range(steps + 1))
    versions = []
    for cut in cuts:
        await rig.power_off()
        shutil.rmtree(rig.world.flash)
        shutil.copytree(tmp_path / "before", rig.world.flash)
        await rig.start()
        rig.world.cut_power_in = cut
        with suppress(api.CannotConnectError):
            await update()
        rig.world.cut_power_in = None
        await rig.power_off()
        await rig.start()
        versions.append(rig.client.description.firmware)
        slot = rig.world.flash / json.loads((rig.world.flash / "boot.json").read_text())["slot"]
        whole = firmware if versions[-1] == NEW else Firmware.read(tmp_path / "before" / "a")
        assert Firmware.read(slot) == whole
        assert set(pwm(strip)) == {RED}
    assert (versions[0], versions[-1]) == (OLD, NEW)


async def test_a_damaged_boot_record_still_boots_a_whole_slot(small_rig):
    await small_rig.power_off()
    (small_rig.world.flash / "a").rename(small_rig.world.flash / "b")
    (small_rig.world.flash / "a").mkdir()
    (small_rig.world.flash / "boot.json").write_text('{"sl')
    await small_rig.start()
    assert small_rig.client.description.firmware == OLD


async def test_an_update_finds_room_beside_a_thousand_pixels_and_an_effect(small_rig, tmp_path):
    chain, _ = await small_rig.add("sk9822", 1000)
    await small_rig.show(chain, effect="aurora")
    await send(small_rig, await new_firmware(small_rig, tmp_path))
    await small_rig.next_boot(1)
    assert small_rig.client.description.firmware == NEW
    assert small_rig.state(chain).effect == "aurora"
