"""Adding a controller, and following it."""

import asyncio
import socket
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from async_upnp_client.ssdp import decode_ssdp_packet
from async_upnp_client.ssdp_listener import valid_advertisement_headers, valid_search_headers
from homeassistant import loader
from homeassistant.components import dhcp
from homeassistant.components.ssdp.scanner import (
    IntegrationMatchers,
    discovery_info_from_headers_and_description,
)
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.ssdp import SsdpServiceInfo

from custom_components.pixelchain import config_flow
from custom_components.pixelchain.api.backup import Backup
from pixelchain_tools.simulator.ports import free_port
from pixelchain_tools.simulator.world import MULTICAST, SERVER_PORT, SSDP_PORT
from tests.fake_device import fake_device
from tests.integration.flows import start, submit
from tests.integration.home import DOMAIN, upload
from tests.rig import BLUE, RED, pwm, until


def announcement(device_id, port):
    location = f"http://127.0.0.1:{port}/description.xml"
    return SsdpServiceInfo(
        ssdp_usn="", ssdp_st="", upnp={}, ssdp_udn=f"uuid:0-{device_id}", ssdp_location=location
    )


@pytest.mark.parametrize(
    "host", ["127.0.0.1:{}", "  127.0.0.1 :{} ", "HTTP://127.0.0.1:{}/page?x=1"]
)
async def test_host_and_key_as_people_type_them(hass, make_home, host):
    rig = (await make_home(("Desk", "sk9822", 1), paired=False)).rig
    typed = " ".join(rig.board.key.upper()[n : n + 4] for n in range(0, 32, 4)) + "\n"
    result = await submit(hass, await start(hass), host=host.format(rig.board.port), api_key=typed)
    assert result["data"] == {"host": "127.0.0.1", "port": rig.board.port, "api_key": rig.board.key}
    assert result["result"].unique_id == rig.world.id
    assert "next_flow" not in result
    assert hass.states.get("light.desk").state == "off"

    result = await submit(hass, await start(hass), host=rig.board.address)
    assert result["reason"] == "already_configured"


async def test_each_error_has_its_own_message_and_can_be_corrected(hass, make_home):
    rig = (await make_home(paired=False)).rig
    result, address, key = await start(hass), rig.board.address, rig.board.key

    async def errors(host, api_key=key):
        return (await submit(hass, result, host=host, api_key=api_key))["errors"]

    assert await errors("my board") == {"host": "invalid_host"}
    assert await errors(address, "1234") == {"api_key": "invalid_key"}
    assert await errors(address, "0" * 32) == {"api_key": "wrong_key"}
    assert await errors(address, "") == {"base": "not_pairing"}
    assert await errors(f"127.0.0.1:{free_port()}") == {"base": "cannot_connect"}
    async with fake_device(hello={"type": "other"}) as fake:
        assert await errors(f"127.0.0.1:{fake.port}") == {"base": "not_pixelchain"}
    async with fake_device(key="1" * 32) as fake:
        assert await errors(f"127.0.0.1:{fake.port}") == {"base": "wrong_device"}
    others = [await rig.new_client() for _ in range(2)]
    assert await errors(address) == {"base": "busy"}
    await others[0].close()
    assert (await submit(hass, result, host=address, api_key=key))["type"] == "create_entry"


async def test_the_firmwares_own_announcement_leads_to_a_light_with_nothing_typed(
    hass, make_home, make_rig
):
    rig, loop = await make_rig(start=False), asyncio.get_running_loop()
    home = await make_home(rig=rig, paired=False)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", rig.world.ports[MULTICAST]))
        listener.setblocking(False)
        await rig.start(connect=False)
        alive = [await loop.sock_recv(listener, 1500) for _ in range(2)][0]  # noqa: RUF015
        for target in (b"upnp:something-else", b"ssdp:all"):
            search = b'M-SEARCH * HTTP/1.1\r\nMAN: "ssdp:discover"\r\nST: ' + target + b"\r\n\r\n"
            listener.sendto(search, ("127.0.0.1", rig.world.ports[SSDP_PORT]))
        answer = await loop.sock_recv(listener, 1500)

    def headers_of(packet, old, new):
        return decode_ssdp_packet(packet.replace(old, new), None, ("127.0.0.1", 1900))[1]

    # The library drops locations on loopback, so for its check alone the address is another.
    assert valid_advertisement_headers(headers_of(alive, b"127.0.0.1", b"192.0.2.1"))
    assert valid_search_headers(headers_of(answer, b"127.0.0.1", b"192.0.2.1"))
    headers = headers_of(answer, b":7427", b":%d" % rig.board.port)
    async with rig.session.get(headers["location"]) as reply:
        description = {
            node.tag.split("}")[1]: node.text
            for node in ElementTree.fromstring(await reply.text())[0]
        }
    matchers = IntegrationMatchers()
    matchers.async_setup(await loader.async_get_ssdp(hass))
    assert matchers.async_matching_domains(
        headers.combine_lower_dict({k.lower(): v for k, v in description.items()})
    ) == {DOMAIN}

    info = discovery_info_from_headers_and_description(
        SimpleNamespace(locations=[]), headers, description
    )
    result = await start(hass, "ssdp", info)
    assert result["step_id"] == "confirm"
    result = await submit(hass, result)
    home.entry = result["result"]
    assert home.entry.data["api_key"] == rig.board.key

    menu = {"flow_id": result["next_flow"][1]}
    basics = {"name": "Porch", "chip": "ws2812b", "pixels": 2}
    await home.submit(
        menu, {"next_step_id": "add_chain"}, basics, {"data_pin": "4", "advanced": {}}
    )
    await hass.services.async_call("light", "turn_on", {"entity_id": "light.porch"}, blocking=True)
    await until(lambda: pwm(rig.world.wiring.strips[4])[0][0] > 0)


async def test_the_firmwares_dhcp_name_starts_a_flow(hass, make_home, make_rig, monkeypatch):
    rig = await make_rig(connect=False)
    await make_home(rig=rig, paired=False)
    monkeypatch.setattr(config_flow, "DEFAULT_PORT", rig.board.port)
    matchers = dhcp.async_index_integration_matchers(await loader.async_get_dhcp(hass))
    name = rig.board.chip.radio.dhcp_name
    matching = [
        m for m in matchers.no_oui_matchers[name[0]] if dhcp._memorized_fnmatch(name, m["hostname"])
    ]
    assert [matcher["domain"] for matcher in matching] == [DOMAIN]
    result = await start(hass, "dhcp", DhcpServiceInfo("127.0.0.1", name, rig.world.id))
    assert (await submit(hass, result))["type"] == "create_entry"


async def test_discoveries_that_lead_nowhere(hass, make_home, make_rig):
    rig = await make_rig(connect=False)
    await make_home(rig=rig, paired=False)
    assert (await start(hass, "ssdp", announcement("not an id", 1)))["reason"] == "not_pixelchain"
    assert (await start(hass, "ssdp", announcement("0" * 12, "x")))["reason"] == "not_pixelchain"
    result = await start(hass, "ssdp", announcement("0" * 12, rig.board.port))
    assert (await submit(hass, result))["errors"] == {"base": "wrong_device"}


async def test_a_new_address_is_followed_only_once_the_key_is_proved_there(hass, home):
    rig, old_port = home.rig, home.rig.board.port

    async def announce(port):
        result = await start(hass, "ssdp", announcement(rig.world.id, port))
        await hass.async_block_till_done()
        assert result["reason"] == "already_configured"
        return home.entry.data["port"]

    assert await announce(old_port) == old_port
    async with fake_device(key=rig.board.key, device_id=rig.world.id) as twin:
        assert await announce(twin.port) == old_port  # The address that works stays.
    await rig.power_off()
    async with fake_device(key="1" * 32, device_id=rig.world.id) as impostor:
        assert await announce(impostor.port) == old_port
        assert impostor.commands == []

    rig.world.ports[SERVER_PORT] = free_port()
    await rig.start()
    assert await announce(rig.board.port) == rig.board.port
    await home.until_state("light.desk", "off")
    assert await announce(old_port) == rig.board.port


async def test_reauthentication_by_key_and_by_pairing(hass, home):
    await home.rig.client.rotate_key(lambda _: None)
    result = (await until(lambda: hass.config_entries.flow.async_progress_by_handler(DOMAIN)))[0]
    assert result["step_id"] == "reauth_confirm"
    assert (await submit(hass, result, api_key=home.rig.board.key))["reason"] == "reauth_successful"
    await home.until_state("light.desk", "off")

    await home.rig.power_off()
    await hass.config_entries.async_unload(home.entry.entry_id)
    for path in home.rig.world.flash.glob("device.*"):
        path.unlink()
    await home.rig.start(connect=False)
    await hass.config_entries.async_setup(home.entry.entry_id)
    result = (await until(lambda: hass.config_entries.flow.async_progress_by_handler(DOMAIN)))[0]
    assert (await submit(hass, result))["reason"] == "reauth_successful"
    await home.until_state("light.desk", "off")


async def test_reconfiguring_the_address_keeps_the_key(hass, home):
    await home.rig.power_off()
    home.rig.world.ports[SERVER_PORT] = free_port()
    await home.rig.start()
    result = await submit(
        hass, await home.entry.start_reconfigure_flow(hass), host=home.rig.board.address
    )
    assert result["reason"] == "reconfigure_successful"
    await home.until_state("light.desk", "off")


@pytest.mark.parametrize("typed_key", [False, True])
async def test_a_replacement_board_keeps_every_entity_id(
    hass, make_home, make_rig, hass_client, typed_key
):
    parts = [{"name": "Left", "start": 0, "pixels": 1}]
    home = await make_home(("Desk", "sk9822", 2, {"segments": parts}))
    await home.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE])
    await home.act("pixelchain.save_pattern", "light.desk", name="Flag")
    entities, devices = er.async_get(hass), dr.async_get(hass)
    entities.async_update_entity("light.desk_left", new_entity_id="light.my_own_id")
    await hass.async_block_till_done()
    before = {entity.entity_id: entity.device_id for entity in entities.entities.values()}
    backup = (await Backup.fetch(home.rig.client)).to_bytes()
    await home.rig.power_off()

    home.rig = new = await make_rig(connect=False)
    key = {"api_key": new.board.key} if typed_key else {}
    result = await submit(
        hass, await home.entry.start_reconfigure_flow(hass), host=new.board.address, **key
    )
    assert result["step_id"] == "replace"
    result = await submit(hass, result, file=await upload(hass_client, b"{}"))
    assert "not a PixelChain backup" in result["description_placeholders"]["reason"]
    result = await submit(hass, result, file=await upload(hass_client, backup))
    assert (await submit(hass, result))["reason"] == "taken_over"

    assert home.entry.unique_id == new.world.id
    assert {entity.entity_id: entity.device_id for entity in entities.entities.values()} == before
    assert len(dr.async_entries_for_config_entry(devices, home.entry.entry_id)) == 2
    new.client = await new.new_client()
    await home.act("light.turn_on", "light.desk", effect="Flag", brightness=255, transition=0)
    assert pwm(new.world.wiring.strips[4]) == [RED, BLUE]
    assert home.state("light.my_own_id").state == "on"
