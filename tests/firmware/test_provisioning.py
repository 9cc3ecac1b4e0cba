"""Improv, the access point, the BOOT button and SSDP."""

import asyncio
import json
import socket

import pytest

from custom_components.pixelchain import api
from pixelchain_tools.simulator.world import DNS_PORT, HTTP_PORT
from tests import improv
from tests.improv import ERROR, RESULT, STATE
from tests.rig import DARK, RED, pwm, until

SSID, PASSWORD = 'Café "№ 3" \\ 🏠', "pass\x03 word 'ü'"


@pytest.fixture
async def bare(make_rig):
    """A board with no network stored."""
    rig = await make_rig("32-bit", start=False)
    (rig.world.flash / "wifi.json").unlink()
    rig.world.networks |= {SSID: PASSWORD, "Open": ""}
    await rig.start(connect=False)
    await until(lambda: rig.board.chip.radio.settings[1].get("ssid"))
    await asyncio.sleep(0.1)
    return rig


@pytest.fixture
async def bent(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start(connect=False)
    await asyncio.sleep(0.3)
    return rig


async def say(rig, data, replies):
    rig.board.console.clear()
    rig.board.type_on_console(data)
    await until(lambda: len(improv.replies(b"".join(rig.board.console))) >= replies, 25)
    return improv.replies(b"".join(rig.board.console))


async def hold_button(rig, milliseconds):
    for pin, skip_ms in ((0, 0), (0, milliseconds), (None, 0)):
        rig.world.pressed_pin = pin
        rig.board.chip.refresh()
        await rig.skip(skip_ms)
        await asyncio.sleep(0.15)


async def test_improv_from_first_contact_to_a_stored_network(bare):
    assert await say(bare, improv.command(2), 2) == [(ERROR, 0), (STATE, 2)]
    info = (await say(bare, b"noise I" + improv.command(3), 2))[1][1]
    assert (info[0], info[2:]) == ("PixelChain", ["ESP32", f"pixelchain-{bare.world.id[-6:]}"])
    networks = [texts for _, texts in (await say(bare, improv.command(4), 5))[1:]]
    assert networks[1:] == [[SSID, "-56", "YES"], ["Open", "-57", "NO"], []]

    answers = await say(bare, improv.command(1, SSID, PASSWORD), 4)
    assert answers[:3] == [(ERROR, 0), (STATE, 3), (STATE, 4)]
    assert answers[3][0] == RESULT
    await bare.restart()
    assert bare.board.chip.radio.wanted == (SSID, PASSWORD)
    await asyncio.sleep(0.7)
    assert not bare.board.chip.radio.is_active[1]


async def test_improv_errors_and_a_wrong_password_keep_the_old_network(small_rig):
    damaged = bytearray(improv.command(2))
    damaged[-2] ^= 1
    assert await say(small_rig, damaged, 1) == [(ERROR, 1)]
    assert await say(small_rig, improv.command(9), 2) == [(ERROR, 0), (ERROR, 2)]
    assert await say(small_rig, improv.command(1, "No password"), 2) == [(ERROR, 0), (ERROR, 1)]
    answers = await say(small_rig, improv.command(1, "Simulated", "wrong"), 4)
    assert answers[2:] == [(ERROR, 3), (STATE, 2)]
    assert small_rig.board.chip.radio.joined
    assert json.loads((small_rig.world.flash / "wifi.json").read_text())["password"] == "simulated"


async def test_ctrl_c_works_after_a_packet_that_was_cut_short(small_rig):
    small_rig.board.type_on_console(improv.command(1, "a", "b")[:11])
    await asyncio.sleep(0.7)
    small_rig.board.type_on_console(b"\x03")
    await until(lambda: not small_rig.board.powered)


async def test_the_access_point_leads_every_name_and_path_to_the_page(bare):
    assert bare.board.chip.radio.settings[1] == {
        "ssid": f"PixelChain-{bare.world.id[-6:]}",
        "security": 0,
    }
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as dns:
        dns.setblocking(False)
        query = b"id\x01\0\0\x01\0\0\0\0\0\0\x07example\x03com\0\0\x01\0\x01"
        dns.sendto(query, ("127.0.0.1", bare.world.ports[DNS_PORT]))
        answer = await asyncio.wait_for(asyncio.get_running_loop().sock_recv(dns, 512), 5)
    assert (answer[:2], answer[6:8], answer[-4:]) == (b"id", b"\0\x01", bytes((127, 0, 0, 1)))
    base = f"http://127.0.0.1:{bare.world.ports[HTTP_PORT]}"
    async with bare.session.get(base + "/generate_204", allow_redirects=False) as reply:
        assert (reply.status, reply.headers["Location"]) == (302, "http://127.0.0.1/")


async def test_the_set_up_page_refuses_other_sites_and_bad_forms(bare):
    url = f"http://127.0.0.1:{bare.world.ports[HTTP_PORT]}/join"
    for body, headers, status in [
        ({"ssid": "Open"}, {"Origin": "http://example.com"}, 403),
        ({"ssid": "x" * 33}, {}, 400),
        ({"ssid": "x" * 800}, {}, 413),
    ]:
        async with bare.session.post(url, json=body, headers=headers) as reply:
            assert reply.status == status
    assert bare.board.chip.radio.wanted is None


async def test_pairing_closes_after_ten_minutes_and_a_press_opens_it(bent):
    await bent.skip(601_000)
    await asyncio.sleep(0.6)
    with pytest.raises(api.NotPairingError):
        await api.pair(bent.session, bent.address, bent.world.id)
    await hold_button(bent, 0)
    assert await api.pair(bent.session, bent.address, bent.world.id) == bent.board.key
    await hold_button(bent, 0)
    with pytest.raises(api.NotPairingError):
        await api.pair(bent.session, bent.address, bent.world.id)
    assert not bent.board.chip.radio.is_active[1]


async def test_a_hold_opens_the_access_point_and_a_stuck_button_resets_nothing(bent):
    key = bent.board.key
    await hold_button(bent, 4000)
    assert bent.board.chip.radio.is_active[1]
    await hold_button(bent, 60_000)
    assert (bent.board.boots, bent.board.key) == (1, key)


@pytest.mark.parametrize("cut_after", [None, 3])
async def test_a_long_hold_is_a_factory_reset_that_a_power_cut_cannot_halve(bent, cut_after):
    bent.client = await bent.new_client()
    chain, strip = await bent.add()
    await bent.show(chain, RED)
    await bent.client.request("save_pattern", light=chain, name="Mine")
    await until(lambda: (bent.world.flash / "state.json").exists())
    key, bent.client, bent.world.cut_power_in = bent.board.key, None, cut_after
    await hold_button(bent, 11_000)
    if cut_after:
        await until(lambda: not bent.board.powered)
        await bent.start(connect=False)
    await until(lambda: bent.board.boots > 1)
    await bent.board.until_listening()
    assert await api.pair(bent.session, bent.address, bent.world.id) != key
    snapshot = (await bent.new_client()).snapshot
    assert (snapshot.chains, snapshot.patterns, set(pwm(strip))) == ({}, {}, {DARK})
    await until(lambda: bent.board.chip.radio.is_active[1])
