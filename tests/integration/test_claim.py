"""Adding a deleted controller again, with its BOOT button."""

import asyncio

import pytest

from custom_components.pixelchain import api, config_flow
from custom_components.pixelchain.storage import copies
from tests.integration.flows import entity_ids, start, submit
from tests.rig import until


@pytest.fixture
async def deleted(hass, home, monkeypatch):
    monkeypatch.setattr(config_flow, "CLAIM_POLL_S", 0.05)
    home.entities = entity_ids(hass)
    await hass.config_entries.async_remove(home.entry.entry_id)
    await home.rig.client.close()
    assert (await copies.async_get_copies(hass)).of(home.rig.world.id).key is None
    return home


async def ask(hass, rig):
    result = await submit(hass, await start(hass), host=rig.board.address)
    assert (result["type"], result["progress_action"]) == ("progress", "claim")
    return result


def is_waiting(hass, result):
    return hass.config_entries.flow.async_get(result["flow_id"])["step_id"] == "claim"


async def outcome(hass, result):
    await until(lambda: not is_waiting(hass, result))
    result = await hass.config_entries.flow.async_configure(result["flow_id"])
    await hass.async_block_till_done()
    return result


async def test_three_presses_bring_it_back_whole_even_in_a_second_dialog(hass, deleted):
    rig, old_key = deleted.rig, deleted.rig.board.key
    hass.config_entries.flow.async_abort((await ask(hass, rig))["flow_id"])
    result = await ask(hass, rig)
    async with asyncio.timeout(30):
        while is_waiting(hass, result):  # Presses count only once the board has been asked.
            await rig.world.pins.play(0, True, False)
    result = await outcome(hass, result)
    assert result["data"]["api_key"] == rig.board.key != old_key
    assert (entity_ids(hass), deleted.state("light.desk").state) == (deleted.entities, "off")


async def test_with_no_presses_or_with_a_rival_there_is_no_key(hass, deleted, monkeypatch):
    rig, key = deleted.rig, deleted.rig.board.key
    with monkeypatch.context() as patch:
        patch.setattr(config_flow, "CLAIM_TIMEOUT_S", 0.2)
        result = await outcome(hass, await ask(hass, rig))
    assert (result["step_id"], result["errors"]) == ("user", {"base": "not_pressed"})

    result = await submit(hass, result, host=rig.board.address)
    with pytest.raises(api.ContestedError):
        await api.claim(rig.session, rig.address, rig.world.id, "00" * 16)
    assert (await outcome(hass, result))["errors"] == {"base": "contested"}
    assert rig.board.key == key
