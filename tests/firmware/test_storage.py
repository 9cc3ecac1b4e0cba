"""Power cuts, damaged files, newer files, a full flash, and wear."""

import asyncio
import json
import random
import shutil
from contextlib import suppress

import pytest

from custom_components.pixelchain import api
from custom_components.pixelchain.api.backup import Backup
from pixelchain_tools.simulator.script import run_script
from tests.rig import BLUE, GREEN, RED, pwm, refusal, rounds, until


def problems(rig):
    return [(problem.subject, problem.kind) for problem in rig.client.snapshot.health.problems]


@pytest.fixture
async def strip(small_rig):
    """A red chain with a pattern, all of it on flash twice."""
    chain, strip = await small_rig.add(pixels=3)
    for _ in range(2):
        await small_rig.edit(chain, name="Old")
        await small_rig.show(chain, RED)
        await small_rig.client.request("save_pattern", light=chain, name="Saved")
        await small_rig.restart()
    return strip


async def stored(rig):
    backup = await Backup.fetch(rig.client)
    return backup.config, backup.patterns, rig.state(1).color, rig.state(1).effect


async def change_config(rig):
    await rig.client.request("put_chain", chain={"id": 1, "name": "New", "order": "BGR"})


async def change_state(rig):
    await rig.client.set_light(1, color=BLUE)
    await rig.board.stop()


async def paint(rig):
    await rig.client.paint(1, [GREEN])
    await rig.board.stop()


async def replace_pattern(rig):
    await rig.client.request(
        "put_pattern", bytes(range(12)), name="Saved", emitters="RGB", pixels=2
    )


async def delete_pattern(rig):
    await rig.client.request("delete_pattern", name="Saved")


@pytest.mark.parametrize(
    "change", [change_config, change_state, paint, replace_pattern, delete_pattern]
)
async def test_a_cut_at_any_file_operation_leaves_the_whole_old_or_new(
    small_rig, strip, change, tmp_path
):
    rig, outcomes = small_rig, []
    old = await stored(rig)
    shutil.copytree(rig.world.flash, tmp_path / "before")
    while True:
        rig.world.cut_power_in = len(outcomes)
        with suppress(api.CannotConnectError):
            await change(rig)
        survived, rig.world.cut_power_in = rig.world.cut_power_in is not None, None
        await rig.power_off()
        await rig.start()
        assert problems(rig) == []
        outcomes.append(await stored(rig))
        if survived:
            break
        await rig.power_off()
        shutil.rmtree(rig.world.flash)
        shutil.copytree(tmp_path / "before", rig.world.flash)
        await rig.start()
    assert len(outcomes) >= 3
    assert outcomes[0] == old != outcomes[-1]
    assert all(outcome in (old, outcomes[-1]) for outcome in outcomes)


@pytest.mark.timeout(3600)
async def test_kills_at_random_moments(small_rig, strip):
    rig, dice, confirmed = small_rig, random.Random(3), 0

    async def keep_saving():
        nonlocal confirmed
        with suppress(api.CannotConnectError):
            while True:
                number = confirmed + 1
                chain = {"id": 1, "name": f"Name {number}", "resend_s": 100 + number % 1000}
                await rig.client.request("put_chain", chain=chain)
                confirmed = number
                values = bytes([number % 256]) * 600
                await rig.client.request(
                    "put_pattern", values, name="Saved", emitters="RGB", pixels=100
                )

    await rig.edit(1, name="Name 0", resend_s=100)
    await rig.client.request("put_pattern", bytes(600), name="Saved", emitters="RGB", pixels=100)
    for _ in range(rounds(15, 200)):
        saving = asyncio.create_task(keep_saving())
        await asyncio.sleep(dice.uniform(0, 0.08))
        await rig.power_off()
        await saving
        await rig.start()
        config, patterns, color, _ = await stored(rig)
        number = int(config["chains"][0]["name"].split()[1])
        assert number in (confirmed, confirmed + 1)
        assert config["chains"][0]["resend_s"] == 100 + number % 1000
        assert len(set(patterns["Saved"].values)) == 1
        assert (problems(rig), color) == ([], RED)
        confirmed = number


@pytest.mark.parametrize("name", ["config.json", "state.json", "device.json", "pattern-0.bin"])
async def test_a_damaged_file_falls_back_to_the_last_good_one(small_rig, strip, name):
    before, path, key = await stored(small_rig), small_rig.world.flash / name, small_rig.board.key
    await small_rig.power_off()
    content = path.read_bytes()
    path.write_bytes(
        content[:-3] + bytes([content[-3] ^ 1]) + content[-2:] if "bin" in name else content[:25]
    )
    await small_rig.board.power_on()
    small_rig.client = api.Client(small_rig.session, small_rig.address, key)
    await small_rig.client.connect()
    assert await stored(small_rig) == before
    await until(lambda: problems(small_rig) == [(name, "damaged")])
    assert set(pwm(strip)) == {RED}
    await small_rig.client.close()


async def test_a_lost_key_is_replaced_and_not_handed_out(small_rig):
    old = small_rig.board.key
    await small_rig.power_off()
    for path in small_rig.world.flash.glob("device.*"):
        path.write_text("{")
    await small_rig.start(connect=False)
    assert small_rig.board.key != old
    with pytest.raises(api.NotPairingError):
        await api.pair(small_rig.session, small_rig.address, small_rig.world.id)


async def test_files_of_a_newer_format_are_left_untouched(small_rig, strip):
    await small_rig.power_off()
    newer = dict.fromkeys(
        ("config.json", "state.json", "pattern-1.bin"), b'{"version": 2, "new": 1}\n'
    )
    for name, content in newer.items():
        (small_rig.world.flash / name).write_bytes(content)
    await small_rig.start()
    assert sorted(problems(small_rig)) == sorted((name, "newer") for name in newer)
    assert (await refusal(small_rig.edit(1, name="New"))).code == "storage_newer"
    await small_rig.show(1, BLUE)
    await small_rig.client.request("save_pattern", light=1, name="Another")
    await small_rig.board.stop()
    assert {name: (small_rig.world.flash / name).read_bytes() for name in newer} == newer


async def test_fields_that_a_later_release_added_are_passed_over(small_rig, strip):
    await small_rig.power_off()
    config = json.loads((small_rig.world.flash / "config.json").read_text())
    config["later"] = config["chains"][0]["later"] = [1]
    (small_rig.world.flash / "config.json").write_text(json.dumps(config))
    await small_rig.start()
    assert (problems(small_rig), set(pwm(strip))) == ([], {RED})


async def test_a_full_flash_is_a_clear_error_and_the_light_carries_on(small_rig, strip):
    before = await stored(small_rig)
    small_rig.world.flash_full = True
    for change in (change_config, replace_pattern):
        assert (await refusal(change(small_rig))).code == "storage_full"
    assert await stored(small_rig) == before
    await small_rig.show(1, BLUE)
    assert set(pwm(strip)) == {BLUE}
    await until(lambda: problems(small_rig) == [("state.json", "unwritable")])
    assert not list(small_rig.world.flash.glob("*.tmp"))


async def test_a_change_after_a_quiet_spell_survives_a_cut_five_seconds_later(small_rig, strip):
    await small_rig.set(1, on=False)
    await asyncio.sleep(4.5)
    await small_rig.power_off()
    await small_rig.start()
    assert not small_rig.state(1).on


async def test_a_thousand_quick_changes_cause_few_writes(small_rig, strip):
    small_rig.world.flash_log.clear()
    for number in range(1000):
        await small_rig.client.request("set", light=1, brightness=1 + number % 255)
    await small_rig.board.stop()
    assert 1 <= small_rig.world.flash_log.count(("open", "state.json.tmp")) <= 5


SAVE_TIMES = """
from pixelchain.lights.save_timer import SaveTimer
timer, saves, changes = SaveTimer(), [], set(given)
for tick in range(max(given) + 200):
    if tick in changes:
        timer.changed()
    if timer.due(500):
        timer.saved(True)
        saves.append(tick)
give(saves)
"""


@pytest.mark.parametrize(
    ("changes_s", "most"),
    [(range(0, 86_400, 10), 300), ([n / 2 for n in range(500)], 5), (range(0, 3000, 60), 50)],
)
async def test_wear_and_delay_of_saves(changes_s, most):
    saves_s = [tick / 2 for tick in await run_script(SAVE_TIMES, [round(2 * t) for t in changes_s])]
    assert len(saves_s) <= most
    assert saves_s[0] < 5
    assert 0 <= saves_s[-1] - changes_s[-1] < (5 if most == 50 else 30)
