"""A simulated board, a client, and the strips on its pins."""

import asyncio
import os
import re
import shutil
from contextlib import asynccontextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from custom_components.pixelchain import api
from pixelchain_tools.models import SHEETS, make_strip
from pixelchain_tools.models.datasheets import ClockedSheet
from pixelchain_tools.paths import FIRMWARE

IDF_RESERVE_BYTES = 20 * 1024
BOARD_SIDE = Path(__file__).parent / "board_side"
FIXTURES = Path(__file__).parent / "fixtures"
RED, GREEN, BLUE, WHITE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)
# Warnings in Home Assistant's log that any pause of this computer can cause.
BUSY_MACHINE = r"took [\d.]+ seconds|is taking over \d+ seconds"


def rounds(quick, long):
    """How often to repeat: script/soak asks for the long form."""
    return long if os.environ.get("PIXELCHAIN_SOAK") else quick


def only_in_the_soak(test):
    """script/soak finds its file by this name, as it finds others by a call of `rounds`."""
    test.__test__ = rounds(False, True)
    return test


async def until(condition, timeout=15):
    deadline = asyncio.get_running_loop().time() + timeout
    while not (value := condition()):
        assert asyncio.get_running_loop().time() < deadline, "it never came true"
        await asyncio.sleep(0.005)
    return value


def pwm(strip):
    return [pixel.pwm for pixel in strip.pixels()]


def altered_firmware(folder, *changes):
    """A copy of the firmware's source, with (file, old text, new text) replaced."""
    shutil.copytree(FIRMWARE, folder)
    for name, old, new in changes:
        path = folder / "pixelchain" / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
    return folder


async def refusal(request):
    with pytest.raises(api.RefusedError) as caught:
        await request
    return caught.value


class Rig:
    def __init__(self, board, session):
        self.board = board
        self.world = board.world
        self.session = session
        self.client = None
        self.writes = []
        self.expect_traceback = False
        self.expect_violations = False
        self.expect_starving = False
        self.expect_redone_frame = False
        self._skipped_ms = 0
        self._clients = []
        self.world.on_write.append(self.writes.append)

    @property
    def address(self):
        return api.Address(self.world.host, self.board.port)

    async def start(self, *, connect=True):
        await self.board.power_on()
        if connect:
            self.client = await self.new_client()

    async def new_client(self):
        client = api.Client(self.session, self.address, self.board.key)
        self._clients.append(client)
        await client.connect()
        return client

    async def power_off(self):
        await self.board.cut_power()
        for client in self._clients:
            await client.close()

    async def restart(self):
        """A clean stop, which saves the state, and then a power-on."""
        await self.board.stop()
        await self.power_off()
        await self.start()

    async def next_boot(self, boots_before):
        await until(lambda: self.board.boots > boots_before, 30)
        await self.board.until_listening()
        self.client = await self.new_client()

    def check_clean(self):
        assert self.world.misuse == [], self.world.misuse
        if not (self.expect_starving or self.board.gauges.starve_asked):
            assert self.board.gauges.idf_lowest_resting_bytes >= IDF_RESERVE_BYTES
        assert self.expect_traceback or "Traceback" not in self.board.console_text()
        for cause in re.findall(r"Frame redone: (.*)", self.board.console_text()):
            source_failed = self.expect_traceback and "MemoryError" not in cause
            assert self.expect_redone_frame or source_failed, f"A frame was redone: {cause}"
        for strip in self.world.wiring.strips.values():
            assert self.expect_violations or strip.violations == [], strip.violations

    async def add(self, chip="lc8812b", pixels=8, *, strip_length=None, **settings):
        """Add a chain on free pins, and return its id and the model of its strip."""
        board, chains = self.client.description, self.client.snapshot.chains
        taken = {pin for chain in chains.values() for pin in chain.pins}
        free = [pin for pin in board.pins if pin not in taken and pin not in board.caution_pins]
        chain = {
            "name": f"Chain {len(chains)}",
            "chip": chip,
            "pixels": pixels,
            "data_pin": free[0],
        }
        if isinstance(SHEETS[chip], ClockedSheet):
            chain["clock_pin"] = free[1]
        chain |= settings
        if strip_length:
            self.world.wiring.attach(chain["data_pin"], make_strip(chip, strip_length))
        await self.client.request("put_chain", chain=chain)
        await self.settle()
        return max(self.client.snapshot.chains), self.world.wiring.strips[chain["data_pin"]]

    async def edit(self, chain_id, **settings):
        await self.client.request("put_chain", chain={"id": chain_id, **settings})
        await self.settle()

    async def set(self, light_id, **fields):
        await self.client.set_light(light_id, **fields)
        await self.settle()

    async def show(self, light_id, color=WHITE, brightness=255, **fields):
        await self.set(light_id, on=True, color=color, brightness=brightness, **fields)

    async def paint(self, light_id, colors, **fields):
        await self.client.paint(light_id, colors, **fields)
        await self.settle()

    async def settle(self):
        """Wait for a frame that is due. Status asks the simulator, behind any write in the pipe."""
        await asyncio.sleep(0.01)
        for _ in range(2):  # A board that this computer held up answers the first before the frame.
            await self.client.status()

    @asynccontextmanager
    async def counting_flash(self):
        """Yields a record of the small board's `reads` and the `modules` that it loaded.

        It is filled in at the end, and the caller must have waited for what it wants counted.
        """
        cost, gauges = SimpleNamespace(), self.board.gauges
        await asyncio.sleep(0.02)  # For reports that are still in the pipe.
        self.world.files_opened.clear()
        reads_before = gauges.block_reads
        yield cost
        cost.reads = gauges.block_reads - reads_before
        await asyncio.sleep(0.02)
        cost.modules = [path for path in self.world.files_opened if path.endswith((".mpy", ".py"))]

    async def live_bytes(self):
        """In the small board's heap, with no job loaded. The status counts garbage as well."""
        await self.client.request("describe")  # It takes the place of one that stays.
        return await self.board.gauges.collect()

    def state(self, light_id):
        return self.client.snapshot.lights[light_id]

    def saved_state(self):
        """The bytes of state.json, which is missing for a moment in every save."""
        try:
            return (self.world.flash / "state.json").read_bytes()
        except FileNotFoundError:
            return b""

    def record(self, strip, measure):
        """A list that grows by `measure(strip)` with each write to the strip."""
        seen = []
        strips = self.world.wiring.strips
        self.world.on_write.append(
            lambda write: strips.get(write.pin) is strip and seen.append(measure(strip))
        )
        return seen

    def bend_time(self):
        """Call before the start. The firmware's counters then follow `skip`."""
        self.world.publish("skipped", 0)
        self.board.arguments = [str(BOARD_SIDE / "bent_time.py")]

    async def skip(self, milliseconds):
        """Let time pass at once. The board finds its clients silent, so this connects again."""
        if self.client:
            await self.client.close()
        # In two steps, since a jump in the middle of the chores is noticed only by the next ones.
        for step_ms in (milliseconds - 500, 500) if milliseconds >= 1000 else (milliseconds,):
            self._skipped_ms += step_ms
            self.world.publish("skipped", self._skipped_ms % (1 << 30))
            before = self.world.watchdog_feeds, self.board.boots
            if step_ms >= 500:  # The chores are then due, and they end by feeding the watchdog.
                await until(
                    lambda then=before: (self.world.watchdog_feeds, self.board.boots) != then
                )
        await asyncio.sleep(0.12)
        if self.client:
            try:
                await self.client.connect()
                await self.settle()
            except api.CannotConnectError:  # That feed was an earlier one, and they have run now.
                await self.client.connect()
                await self.settle()
