"""What earlier releases stored and said. Never edit a fixture: add a folder for a new release."""

import json
import shutil

import pytest

from custom_components.pixelchain.api import Description, Snapshot, Status
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.shapes.exchange import Tables
from tests.rig import FIXTURES, pwm, until
from tests.wire import Keys, dial

RELEASES = pytest.mark.parametrize(
    "release", sorted(FIXTURES.glob("[0-9]*")), ids=lambda path: path.name
)
# Facts about the moment or the release.
CHANGING = {
    "clock_ms",
    "firmware",
    "architecture",
    "free_bytes",
    "network_free_bytes",
    "room",
    "spare_bytes",
    "uptime_s",
    "frames_per_s",
    "power",
}


def assert_holds(new, old):
    """Everything in the old is in the new, which may have more."""
    if isinstance(old, dict):
        for key in old.keys() - CHANGING:
            if (
                key == "caution_pins"
            ):  # A pin that was refused may be offered later, with a warning.
                assert set(old[key]) <= set(new[key])
            else:
                assert_holds(new[key], old[key])
    elif isinstance(old, list) and old and isinstance(old[0], dict):
        by_id = {item.get("id", item.get("name")): item for item in new}
        for item in old:
            assert_holds(by_id[item.get("id", item.get("name"))], item)
    elif isinstance(old, list) and old and isinstance(old[0], str):
        assert set(old) <= set(new)
    else:
        assert new == old


def assert_restored(backup, release):
    released = json.loads((release / "backup.json").read_text())
    assert_holds(json.loads(backup.to_bytes()), released)


def shown(rig):
    return {
        str(pin): [list(p) for p in pwm(strip)] for pin, strip in rig.world.wiring.strips.items()
    }


@RELEASES
async def test_its_flash_opens_whole(make_rig, release):
    rig = await make_rig("32-bit", start=False)
    shutil.copytree(release / "flash", rig.world.flash, dirs_exist_ok=True)
    await rig.start()
    await until(lambda: shown(rig) == json.loads((release / "pixels.json").read_text()))
    assert rig.client.snapshot.health.problems == ()
    assert rig.board.key == json.loads((release / "flash" / "device.json").read_text())["key"]
    assert rig.board.chip.radio.joined
    assert_restored(await Backup.fetch(rig.client), release)


@RELEASES
async def test_its_backup_restores(make_rig, release):
    rig, backup = (
        await make_rig("32-bit"),
        Backup.from_bytes((release / "backup.json").read_bytes()),
    )
    await backup.restore(rig.client)
    assert_restored(await Backup.fetch(rig.client), release)


@RELEASES
async def test_its_commands_get_the_same_answers(make_rig, release):
    rig = await make_rig()
    async with dial(rig.board.port) as wire:
        await wire.log_in(rig.board.key)
        for step in json.loads((release / "exchange.json").read_text())["steps"]:
            body = json.dumps(step["request"]).encode() + b"\n" + bytes.fromhex(step["attachment"])
            assert_holds(await wire.ask(body), step["reply"])


@RELEASES
async def test_its_answers_are_understood_by_this_client(release):
    steps = json.loads((release / "exchange.json").read_text())["steps"]
    replies = {step["request"]["type"]: step["reply"] for step in steps}
    board, snapshot = Description.from_json(replies["describe"]), Snapshot()
    tables, sent = Tables(), {step["request"]["type"]: step["attachment"] for step in steps}

    async def get_shape(_, fields, __):
        return {"attachment": bytes.fromhex(sent["put_shape"])[fields["start"] :]}

    for step in steps:
        for chain in tables.unknown_in(step["reply"]):
            await tables.fetch(chain, get_shape)
        snapshot = snapshot.updated(tables.described(step["reply"]), board.chips)
    assert any(chain.shape for chain in snapshot.chains.values()) == ("put_shape" in sent)
    assert set(snapshot.lights) == set(snapshot.places()) != set()
    assert set(Status.from_json(replies["status"]).power) == set(snapshot.chains)


@RELEASES
def test_its_handshake_is_the_one_that_the_other_tests_speak(release):
    recorded = json.loads((release / "exchange.json").read_text())["handshake"]
    keys = Keys(recorded["key"], recorded["hello"], bytes.fromhex(recorded["auth"]["nonce"]))
    assert (keys.client.hex(), keys.device.hex()) == (
        recorded["auth"]["proof"],
        recorded["welcome"]["proof"],
    )
    assert keys.tagged(b'{"type":"heartbeat"}').hex() == recorded["first_message"]
