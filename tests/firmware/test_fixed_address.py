"""A fixed address, and the way back to DHCP. The board only believes that it leaves loopback."""

import asyncio
import socket
from dataclasses import astuple

import pytest

from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.fixed_address import BadAddressError, FixedAddress
from pixelchain_tools.simulator.radio import Lease
from pixelchain_tools.simulator.world import DDP_PORT, SSDP_PORT
from tests import ddp
from tests.rig import RED, pwm, refusal, until

FIXED = FixedAddress("192.168.1.50", "255.255.255.0", "192.168.1.1")
HOME = Lease("192.168.1.107", "255.255.255.0", "192.168.1.1")
OTHER_SUBNET = Lease("10.0.0.23", "255.255.0.0", "10.0.0.1")
OTHER_GATEWAY = HOME._replace(gateway="192.168.1.254")
SHORT_MS, LONG_MS = 30_000, 300_000
BAD = [
    ("address", ("192.168.1.300", "255.255.255.0", "192.168.1.1")),
    ("address", ("192.168.1", "255.255.255.0", "192.168.1.1")),
    ("address", ("192.168.1.0", "255.255.255.0", "192.168.1.1")),
    ("address", ("192.168.1.255", "255.255.255.0", "192.168.1.1")),
    ("address", ("127.0.0.5", "255.0.0.0", "127.0.0.1")),
    ("address", ("239.1.1.5", "255.255.255.0", "239.1.1.1")),
    ("mask", ("192.168.1.50", "255.0.255.0", "192.168.1.1")),
    ("mask", ("192.168.1.50", "0.0.0.255", "192.168.1.1")),
    ("mask", ("192.168.1.50", "255.255.255.255", "192.168.1.1")),
    ("mask", ("192.168.1.50", "", "192.168.1.1")),
    ("gateway", ("192.168.1.50", "255.255.255.0", "192.168.2.1")),
    ("gateway", ("192.168.1.50", "255.255.255.0", "192.168.1.50")),
    ("gateway", ("192.168.1.50", "255.255.255.0", "0.0.0.0")),
]


class Stay:
    """A board with a fixed address, whose time can be made to pass."""

    def __init__(self, rig):
        self.rig, self.radio = rig, rig.board.chip.radio

    async def wait(self, milliseconds):
        """With no client. It returns the addresses that the board took meanwhile."""
        before = len(self.radio.addresses)
        if self.rig.client:
            await self.rig.client.close()
            self.rig.client = None  # Or `skip` would connect again.
        await self.rig.skip(1000)  # For the board to see that its client has gone.
        await self.rig.skip(milliseconds)
        return self.radio.addresses[before:]

    async def visit(self):
        """A client comes, and stays until the board has looked. It returns the board's problems."""
        client = await self.rig.new_client()
        await self.rig.skip(1000)
        await self.rig.skip(1000)
        self.rig.client = client
        return client.snapshot.health.problems


@pytest.fixture
async def stay(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    rig.board.chip.radio.offer(HOME)
    await rig.add(ddp=True, stream_timeout_ms=0)
    await rig.client.set_address(FIXED)
    stay = Stay(rig)
    assert await stay.wait(1000) == [FIXED.address]
    return stay


async def announced(rig):
    with socket.socket(type=socket.SOCK_DGRAM) as searcher:
        searcher.setblocking(False)
        searcher.sendto(b"M-SEARCH * ssdp:all", ("127.0.0.1", rig.world.ports[SSDP_PORT]))
        return await asyncio.wait_for(asyncio.get_running_loop().sock_recv(searcher, 512), 5)


async def test_it_is_checked_stored_carried_by_a_backup_and_removed(small_rig):
    rig = small_rig
    chain, strip = await rig.add()
    await rig.show(chain, RED)
    for field, texts in BAD:
        error = await refusal(rig.client.set_address(FixedAddress(*texts)))
        with pytest.raises(BadAddressError) as typed:
            FixedAddress.parse(*texts)
        assert (error.code, error.details, typed.value.field) == (
            "bad_address",
            {"field": field},
            field,
        )
    assert not [name for name in rig.world.files_opened if "_fixed" in name]

    await rig.client.set_address(FixedAddress.parse(" 192.168.1.50", "/24", "192.168.1.1\n"))
    backup = Backup.from_bytes((await Backup.fetch(rig.client)).to_bytes())
    await until(lambda: "Wi-Fi: 192.168.1.50" in rig.board.console_text())
    await asyncio.wait_for(rig.client.until_disconnected(), 5)
    assert set(pwm(strip)) == {RED}
    await rig.restart()
    await until(lambda: rig.board.chip.radio.fixed == astuple(FIXED))
    assert rig.client.snapshot.fixed_address == FIXED

    await rig.client.set_address(None)
    await until(lambda: not rig.board.chip.radio.fixed)
    rig.client = await rig.new_client()
    assert rig.client.snapshot.fixed_address is None
    await backup.restore(rig.client)
    await rig.client.close()
    await until(lambda: rig.board.chip.radio.fixed == astuple(FIXED))


async def test_it_stays_while_home_assistant_is_off(stay):
    # Nobody has come yet, so it gives a client time to come to the router's address.
    assert await stay.wait(SHORT_MS) == [HOME.address]
    assert await stay.wait(SHORT_MS) == [FIXED.address]
    assert await stay.visit() == ()
    assert b"//192.168.1.50:" in await announced(stay.rig)
    assert await stay.wait(LONG_MS - 20_000) == []

    # It does not cut a stream in order to ask.
    strip = next(iter(stay.rig.world.wiring.strips.values()))
    ddp.send(stay.rig.world.ports[DDP_PORT], ddp.packet(bytes(RED)))
    await until(lambda: pwm(strip)[0][0])
    assert await stay.wait(20_000) == []
    assert await stay.wait(10_000) + await stay.wait(1000) == [HOME.address, FIXED.address]

    stay.radio.offer(None)  # A network with no DHCP at all.
    assert await stay.wait(LONG_MS) == ["0.0.0.0"]
    assert await stay.wait(SHORT_MS) == [FIXED.address]
    assert await stay.visit() == ()
    assert "Wi-Fi: 0.0.0.0" not in stay.rig.board.console_text()


async def test_it_falls_back_behind_a_new_router_and_says_so(stay):
    rig = stay.rig
    for lease in (OTHER_SUBNET, OTHER_GATEWAY):
        assert await stay.visit() == ()
        await stay.wait(0)
        networks, rig.world.networks = rig.world.networks, {}
        stay.radio.offer(lease)
        await stay.wait(1000)
        rig.world.networks = networks
        stay.radio.refresh()
        assert await stay.wait(SHORT_MS) == [lease.address]
        (problem,) = await stay.visit()
        assert (problem.kind, problem.subject) == ("unreachable", "fixed_address")
        assert astuple(problem.lease) == lease
        assert f"//{lease.address}:".encode() in await announced(rig)
        await rig.edit(1, name=lease.gateway)
        assert rig.client.snapshot.health.problems == (problem,)
        assert await stay.wait(LONG_MS) == [FIXED.address]  # Nobody comes there either.


async def test_it_falls_back_if_clients_only_ever_come_to_the_routers_address(stay):
    """As when another device has the fixed one."""
    assert await stay.wait(SHORT_MS) == [HOME.address]
    await stay.visit()
    assert stay.radio.fixed
    assert await stay.wait(SHORT_MS) == [HOME.address]
    assert [problem.kind for problem in await stay.visit()] == ["unreachable"]
    await stay.rig.client.set_address(None)
    await stay.wait(1000)
    assert (await stay.visit(), stay.radio.fixed) == ((), None)
