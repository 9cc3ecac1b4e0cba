"""Home Assistant gives a board a fixed address and a time-out for streams, and follows it."""

import asyncio
from html import unescape

import pytest
from homeassistant.helpers.aiohttp_client import async_get_clientsession

from custom_components.pixelchain import api, coordinator
from custom_components.pixelchain.api import channel
from pixelchain_tools.simulator.radio import Lease
from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.integration.flows import (
    accept,
    backup_of,
    entity_ids,
    offer_backup,
    reason,
    start,
    submit,
    suggested,
    text,
)
from tests.integration.test_cuts import REPLY, cutting
from tests.rig import BLUE, DARK, RED, pwm, rounds, until
from tests.wled.samples import cfg, network, output

FIXED = {"address": "192.168.1.50", "mask": "255.255.255.0", "gateway": "192.168.1.1"}
DESK = {"name": "Desk", "chip": "lc8812b", "pixels": 2, "data_pin": 4}
LOOPBACK = "127.0.0.1"


@pytest.fixture
async def new_rig(hass, make_rig, monkeypatch):
    """Home Assistant finds these boards only at the address that they believe they have."""
    radios, greeting = {}, channel._greeting

    def routed(session, address, device_id):
        is_there = address.port in radios and radios[address.port].addresses[-1] == address.host
        if session is async_get_clientsession(hass) and not is_there:
            raise api.CannotConnectError("No answer in time")
        return greeting(session, api.Address(LOOPBACK, address.port), device_id)

    async def make(**settings):
        rig = await make_rig(start=False)
        rig.bend_time()
        await rig.start(**settings)
        radios[rig.board.port] = rig.board.chip.radio
        return rig

    monkeypatch.setattr(channel, "_greeting", routed)
    monkeypatch.setattr(coordinator, "RETRY_S", (0.02,))
    return make


@pytest.fixture
async def home(make_home, new_rig):
    return await make_home(("Desk", "lc8812b", 2), rig=await new_rig())


async def until_at(home, host, light="light.desk"):
    """The board looks at its setting once a second."""
    async with asyncio.timeout(15):
        while home.rig.board.chip.radio.addresses[-1] != host:
            home.rig.client = None
            await home.rig.skip(1000)
    await until(lambda: home.entry.data["host"] == host)
    await until(lambda: (state := home.state(light)) and state.state != "unavailable")
    home.rig.client = await home.rig.new_client()


async def assert_lights(home, color):
    await home.act("light.turn_on", "light.desk", rgb_color=color, brightness=255, transition=0)
    assert pwm(home.rig.world.wiring.strips[4]) == [color] * 2


async def test_the_form_keeps_what_was_typed_and_the_board_is_followed(hass, home):
    assert (await accept(home, await home.options("address")))["type"] == "create_entry"
    result = await home.options("address")
    for field, typed, words in [
        ("address", "192.168.1.300", "The address must be four numbers"),
        ("address", "192.168.1.50/24", "The address must be four numbers"),
        ("address", "239.1.1.5", "239.1.1.5 is reserved"),
        ("address", "192.168.1.0", "192.168.1.0 stands for the network 192.168.1.0/24 itself"),
        ("address", "192.168.1.255", "192.168.1.255 is the broadcast address"),
        ("mask", "255.0.255.0", "This is not a mask"),
        ("mask", "0.0.0.255", "This is not a mask"),
        ("mask", "/31", "The mask 255.255.255.254 leaves no room"),
        ("gateway", " ", "A fixed address needs a gateway"),
        ("gateway", "router", "The gateway must be four numbers"),
        ("gateway", "0.0.0.0", "0.0.0.0 is reserved"),
        ("gateway", "192.168.1.0", "192.168.1.0 stands for the network"),
        ("gateway", "192.168.1.255", "192.168.1.255 is the broadcast address"),
        ("gateway", "192.168.1.50", "The gateway is the router's address"),
        ("gateway", "192.168.2.1", "The gateway 192.168.2.1 is outside the network 192.168.1.0/24"),
    ]:
        result = await home.submit(result, FIXED | {field: typed})
        assert (list(result["errors"]), reason(result)[: len(words)]) == ([field], words)
    assert suggested(result["data_schema"])["address"] == FIXED["address"]
    result = await home.submit(result, FIXED | {"mask": " /24"})
    assert (result["reason"], text(result, "address")) == ("address_set", FIXED["address"])
    await until_at(home, FIXED["address"])
    await assert_lights(home, RED)
    assert suggested((await home.options("address"))["data_schema"]) == FIXED

    assert (await home.options("address", {}))["reason"] == "address_removed"
    await home.rig.skip(1000)
    await until(lambda: not home.rig.board.chip.radio.fixed)


async def test_a_board_that_fell_back_raises_a_repair_with_the_routers_figures(hass, home):
    rig, lease = home.rig, Lease("10.0.0.23", "255.255.0.0", "10.0.0.1")
    await home.options("address", FIXED)
    await hass.config_entries.async_unload(home.entry.entry_id)
    await rig.client.close()
    rig.client = None
    rig.board.chip.radio.offer(lease)
    for milliseconds in (1000, 1000, 30_000, 1000):
        await rig.skip(milliseconds)
    hass.config_entries.async_update_entry(home.entry, data=home.entry.data | {"host": lease[0]})
    await hass.config_entries.async_setup(home.entry.entry_id)
    told = home.issues()["unreachable"].translation_placeholders
    assert [unescape(told[name]) for name in ("fixed", *FIXED)] == [FIXED["address"], *lease]


@pytest.mark.parametrize("is_cut", rounds([True], [False, True]))
async def test_an_import_moves_the_board_last_and_a_new_board_takes_the_address_over(
    hass, home, hass_client, new_rig, is_cut
):
    file = cfg(output(4, 2), nw__ins=[network()], if__live__timeout=650, id__name="Desk")
    result = await offer_backup(home, hass_client, file)
    told = unescape(text(result, "changes"))
    assert "moves to the fixed address 192.168.1.50" in told
    assert "stream time-out in ms: automatic now, never afterwards" in told
    assert FIXED["address"] not in text(result, "notes")
    assert (await home.submit(result, {}))["type"] == "create_entry"
    await until_at(home, FIXED["address"])
    before = entity_ids(hass)
    await assert_lights(home, BLUE)

    await home.rig.power_off()
    await home.until_state("light.desk", "unavailable")
    home.rig = await new_rig(connect=False)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    result = await submit(hass, result, set_up=home.entry.unique_id)
    assert "moves to the fixed address" in text(result, "changes")
    if is_cut:  # The second write is the move. It happens, and its reply is lost.
        async with cutting(home.rig, REPLY, 1):
            result = await submit(hass, result)
        assert "confirm again to finish" in reason(result)
        await until(lambda: home.rig.board.chip.radio.fixed)
    assert (await submit(hass, result))["reason"] == "taken_over"
    await until_at(home, FIXED["address"])
    assert (pwm(home.rig.world.wiring.strips[4]), entity_ids(hass)) == ([BLUE] * 2, before)

    result = await home.options("undo")
    assert "gives up the fixed address" in text(result, "changes")


async def test_two_controllers_never_get_one_address(make_home, home, hass_client, new_rig):
    await home.options("address", FIXED)
    second = await make_home(rig=await new_rig())
    result = await second.options("address", FIXED)
    assert list(result["errors"]) == ["address"]
    assert reason(result) == "Board has the address 192.168.1.50"
    result = await offer_backup(second, hass_client, backup_of(DESK, fixed_address=FIXED))
    assert "192.168.1.50, which Board has" in unescape(text(result, "changes"))
    await second.submit(result, {})
    snapshot = second.entry.runtime_data.data
    assert (len(snapshot.chains), snapshot.fixed_address) == (1, None)


@pytest.mark.older_firmware
async def test_older_firmware_is_asked_to_update(make_home, hass_client):
    home = await make_home(release="0.2.0")
    assert (await home.options("address"))["reason"] == "needs_update"
    result = await offer_backup(home, hass_client, backup_of(DESK | {"stream_timeout_ms": 0}))
    assert reason(result).startswith("Desk has a stream time-out")
    result = await offer_backup(home, hass_client, backup_of(DESK, fixed_address=FIXED))
    assert "which needs newer firmware" in text(result, "changes")
    assert (await home.submit(result, {}))["type"] == "create_entry"


async def test_a_streams_last_frame_stays_as_long_as_the_form_says(home):
    async def edit(**changes):
        result = await home.options("edit_chain", {})
        form = suggested(result["data_schema"])
        shown = form["advanced"].pop("stream_timeout_s", None)
        form["advanced"] |= changes
        assert (await home.submit(result, form))["type"] == "create_entry"
        return shown

    assert await edit(ddp=True, stream_timeout_s=0) is None
    ddp.send(home.rig.world.ports[DDP_PORT], ddp.packet(bytes(RED * 2)))
    await until(lambda: home.pixels() != [DARK] * 2)
    await home.rig.skip(11_000)
    assert home.pixels() != [DARK] * 2
    assert await edit(stream_timeout_s=7.5) == 0
    assert await edit() == 7.5
    assert "stream_timeout_ms" not in home.entry.runtime_data.data.chains[1].settings


@pytest.mark.parametrize("networks", rounds([[network()]], [[network()], []]))
async def test_an_import_is_undone_after_the_address_was_changed_by_hand(
    hass, home, hass_client, networks
):
    before = home.entry.runtime_data.data.config | {"next_id": None}
    await accept(home, await offer_backup(home, hass_client, cfg(nw__ins=networks)))
    if networks:
        await until_at(home, FIXED["address"], "light.kuche")
    await home.options("address", FIXED | {"address": "192.168.1.60"})
    await until_at(home, "192.168.1.60", "light.kuche")
    result = await home.options("undo")
    assert text(result, "step").endswith("imported a set-up from WLED")
    assert "gives up the fixed address 192.168.1.60" in unescape(text(result, "changes"))
    assert (await home.submit(result, {}))["type"] == "create_entry"
    assert home.entry.runtime_data.data.config | {"next_id": None} == before
    await home.rig.skip(1000)
    await until(lambda: not home.rig.board.chip.radio.fixed)
