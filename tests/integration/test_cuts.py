"""A restore, an import, an undo and a takeover lose nothing, wherever they are cut."""

import json
from contextlib import asynccontextmanager
from itertools import count

import pytest

from custom_components.pixelchain import api, coordinator
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.storage import copies
from tests.integration.flows import (
    accept,
    backup_of,
    copy_of,
    entity_ids,
    offer_backup,
    reason,
    start,
    submit,
    suggested,
)
from tests.integration.home import DOMAIN
from tests.integration.test_own_effects import plain
from tests.rig import BLUE, RED, pwm, rounds, until
from tests.wled.samples import cfg, output

LEFT = {"name": "Left", "start": 0, "pixels": 1}
FILE = backup_of({"name": "Porch", "chip": "ws2812b", "pixels": 5, "data_pin": 26}) | {
    "patterns": [
        {"name": "Flag", "emitters": "RGBW", "values": "AQIDBAUGBwg="},
        {"name": "New", "emitters": "RGB", "values": "AQIDBAUG"},
    ],
    "effects": [{"name": "Mine", "definition": plain("#0000ff")}],
}
# The power goes at an operation of the flash. A connection loses a command, or only its reply.
POWER, COMMAND, REPLY = "power", "command", "reply"


@pytest.fixture
async def home(make_home, monkeypatch):
    monkeypatch.setattr(coordinator, "RETRY_S", (0.02,))
    home = await make_home(("Desk", "lc8812b", 2, {"segments": [LEFT], "data_pin": 27}))
    await home.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE])
    await home.act("pixelchain.save_pattern", "light.desk", name="Flag")
    await home.act("pixelchain.save_effect", "light.desk", name="Mine", definition=plain("#ff0000"))
    await until(lambda: copy_of(home).backup.patterns and copy_of(home).backup.extras)
    return home


@asynccontextmanager
async def cutting(rig, how, step, at_first_write=lambda: None):
    """Yields a list, which is not empty afterwards if there was such a step to cut."""
    request, writes, cuts = api.Client.request, count(), []

    async def cut_request(client, command, *attachment, **fields):
        is_write = command.startswith(("put_", "delete_")) and not fields.get("check")
        number = next(writes) if is_write and command != "put_picture" else None
        if number == 0:
            at_first_write()
        if how == POWER or number != step:
            return await request(client, command, *attachment, **fields)
        cuts.append(command)
        if how == REPLY:
            client._described = False  # It takes nothing in.
            await request(client, command, *attachment, **fields)
        await client._hang_up()
        raise api.CannotConnectError("The connection was lost")

    rig.world.cut_power_in = step if how == POWER else None
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(api.Client, "request", cut_request)
        yield cuts
    if how == POWER:
        is_cut, rig.world.cut_power_in = rig.world.cut_power_in is None, None
        if is_cut:
            cuts.append(POWER)
            await rig.power_off()
            await rig.start(connect=False)


async def set_up_of(home):
    own = home.entry.runtime_data
    await until(
        lambda: own.client._ready and not own.client._link.ended and own.last_update_success
    )
    backup = await Backup.fetch(own.client)
    return backup.config | {"next_id": None}, backup.patterns, backup.extras


def points(*quick):
    """In the soak, every step. It ends with the first that is past the last."""
    if rounds(True, False):
        return [(how, [step]) for how, step in quick]
    return [(how, count()) for how in (COMMAND, REPLY, POWER)]


@pytest.mark.timeout(rounds(120, 1800))
@pytest.mark.parametrize(
    ("what", "quick"),
    [
        ("restore", [(COMMAND, 1), (REPLY, 4), (POWER, 9)]),
        ("import", [(REPLY, 0)]),
        ("undo", [(COMMAND, 2)]),
    ],
)
async def test_what_was_cut_can_be_undone_or_finished(
    hass, home, hass_client, hass_storage, what, quick
):
    async def preview():
        if what == "undo":
            copy_of(home).undos = list(undos)  # Without those that earlier rounds have left.
            return await home.options("undo")
        file = FILE if what == "restore" else cfg(output(16, 4))
        return await offer_backup(home, hass_client, file)

    async def undo_the_newest():
        assert (await accept(home, await home.options("undo")))["type"] == "create_entry"

    def undo_is_on_disk():
        stored = hass_storage[copies.STORAGE_KEY]["data"][home.entry.unique_id]
        assert json.loads(json.dumps(stored))["undos"][0]["unfinished"]

    if what == "undo":
        await accept(home, await offer_backup(home, hass_client, FILE))
    before, entities, undos = await set_up_of(home), entity_ids(hass), list(copy_of(home).undos)
    assert (await accept(home, await preview()))["type"] == "create_entry"
    after = await set_up_of(home)
    await undo_the_newest()

    for how, steps in points(*quick):
        for step in steps:
            for finish in rounds([step % 2 == 0], [False, True]):
                result = await preview()
                async with cutting(home.rig, how, step, undo_is_on_disk) as cuts:
                    result = await home.submit(result, {})
                await set_up_of(home)
                if result["type"] == "form":
                    assert "confirm again to finish" in reason(result)
                    assert "cut_short" in home.issues()
                    if finish:
                        result = await home.submit(result, {})
                assert cuts or rounds(False, True)
                if finish or not cuts:
                    assert result["type"] == "create_entry", (how, step)
                    assert (await set_up_of(home))[1:] == after[1:]
                    assert [c["name"] for c in (await set_up_of(home))[0]["chains"]] == [
                        c["name"] for c in after[0]["chains"]
                    ]
                await undo_the_newest()
                assert (await set_up_of(home), entity_ids(hass)) == (before, entities), (how, step)
                assert not home.issues()
            if not cuts:
                break


@pytest.mark.timeout(rounds(120, 1800))
async def test_a_takeover_that_was_cut_finishes_in_the_same_dialog_or_in_a_new_one(
    hass, home, make_rig
):
    before, entities = await set_up_of(home), entity_ids(hass)
    for how, steps in points((REPLY, 2), (POWER, 3)):
        for step in steps:
            for same_dialog in rounds([how == POWER], [False, True]):
                await home.rig.power_off()
                await home.until_state("light.desk", "unavailable")
                home.rig = await make_rig(connect=False)
                result = await submit(hass, await start(hass), host=home.rig.board.address)
                async with cutting(home.rig, how, step) as cuts:
                    result = await submit(hass, result, set_up=home.entry.unique_id)
                assert cuts or rounds(False, True)
                if result["type"] == "form" and not same_dialog:
                    hass.config_entries.flow.async_abort(result["flow_id"])
                    result = await submit(hass, await start(hass), host=home.rig.board.address)
                if result["type"] == "form":
                    result = await submit(hass, result, **suggested(result["data_schema"]))
                assert result.get("reason") == "taken_over", (how, step, result)
                assert hass.config_entries.async_entries(DOMAIN) == [home.entry]
                assert (await set_up_of(home), entity_ids(hass)) == (before, entities), (how, step)
            if not cuts:
                break
    home.rig.client = await home.rig.new_client()
    await home.act("light.turn_on", "light.desk", effect="Flag", brightness=255, transition=0)
    assert pwm(home.rig.world.wiring.strips[27]) == [RED, BLUE]
