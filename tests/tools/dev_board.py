"""A development board as its USB port shows it: reset lines, a loader, and then the simulator."""

import asyncio
import shutil
from contextlib import AsyncExitStack

from tests.tools.images import IMAGES, machine_name
from tests.tools.rom_loader import RomLoader
from tests.tools.serial_board import running_micropython

BRIDGE, SERIAL_JTAG, MICROPYTHON_CDC = (0x10C4, 0xEA60), (0x303A, 0x1001), (0x303A, 0x4001)


class DevBoard:
    """It starts with other firmware. With `native`, the port is the chip's own USB."""

    def __init__(self, board, *, native=False):
        self.loader = RomLoader(bytearray(b"WLED" * (1 << 20)), board.world.model)
        self.running = "other firmware"
        self.boot_line_works = True
        self.failing_scans = 0
        self.pull_at = None  # A command of the loader, which is then never answered.
        self.is_plugged_in = True
        self.on_output = lambda data: None
        self.on_leaving = lambda: None  # The port is gone, and is back if `is_plugged_in`.
        self._board, self._native = board, native
        self._dtr = self._rts = self._in_reset = self._asked_for_loader = False
        self._boot_sampled_low = False
        self._micropython = AsyncExitStack()
        self._take_as_simulated, board._take = board._take, self._take

    @property
    def variant(self):
        """Of the MicroPython that is whole on its flash, or None."""
        start = bytes(self.loader.flash[self.loader.boot_address :][: 1 << 17])
        images = IMAGES[self._board.world.model].items()
        return next((variant for variant, image in images if start.startswith(image)), None)

    @property
    def usb_id(self):
        if not self._native:
            return BRIDGE
        has_cdc = self.running == "MicroPython" and self._board.world.model == "ESP32-S3"
        return MICROPYTHON_CDC if has_cdc else SERIAL_JTAG

    def put_micropython(self, variant=""):
        image, start = IMAGES[self._board.world.model][variant], self.loader.boot_address
        self.loader.flash[start : start + len(image)] = image

    def _take(self, event):
        """The simulator has no image, no eFuses and no scan that fails, so these come from here."""
        chip = self._board.chip
        if "uname" not in vars(chip):
            register = chip.register
            chip.uname = lambda: machine_name(self._board.world.model, self._running_variant)
            chip.register = lambda at, *value: (
                self.loader.fuses[at] if at in self.loader.fuses else register(at, *value)
            )
            chip.scan = self._scan
        return self._take_as_simulated(event)

    def _scan(self, interface):
        if self.failing_scans:
            self.failing_scans -= 1
            raise RuntimeError("Wifi Unknown Error 0x0102")
        return self._board.chip.radio.scan(interface)

    async def _start(self, to_loader):
        usb_id = self.usb_id
        await self._micropython.aclose()
        self.loader.reset()
        if to_loader or self._boot_sampled_low or self.loader.forces_download:
            self.running = "loader"
        elif self.variant is None:
            self.running = "other firmware"
        elif self.loader.has_one_core and self.variant != "UNICORE":
            self.running = "a boot loop"
        else:
            self.running, self._running_variant = "MicroPython", self.variant
            running = running_micropython(self._board, lambda data: self.on_output(data))
            await self._micropython.enter_async_context(running)
        return self.usb_id != usb_id

    async def power_on(self, *, boot_held=False):
        """Plug it in, or press RESET. A chip on its own USB remembers BOOT until the next time."""
        self._boot_sampled_low = boot_held and self._native
        self.loader.forces_download = False
        await self._start(boot_held)
        self.is_plugged_in = True
        self.on_leaving()

    async def pull(self):
        self.is_plugged_in, self.running, self.pull_at = False, "nothing", None
        self.on_leaving()
        await self._micropython.aclose()

    async def set_lines(self, dtr=None, rts=None):
        """RTS alone holds the chip in reset, and DTR alone holds BOOT down."""
        dtr = self._dtr = self._dtr if dtr is None else dtr
        rts = self._rts = self._rts if rts is None else rts
        was_in_reset, self._in_reset = self._in_reset, rts and not dtr
        if self.usb_id != SERIAL_JTAG:
            self._asked_for_loader = dtr and not rts and self.boot_line_works
        elif not rts and not was_in_reset:  # It notes DTR before the reset, and not after.
            self._asked_for_loader = dtr
        if not was_in_reset or self._in_reset:
            return
        if (
            self.usb_id == MICROPYTHON_CDC
        ):  # Only MicroPython sees these lines, and knows one signal.
            if not self._asked_for_loader:
                return
            self.loader.forces_download = True
        to_loader, self._asked_for_loader = self._asked_for_loader, False
        if await self._start(to_loader):
            self.on_leaving()

    async def take(self, data):
        if self.running == "MicroPython":
            self._board.type_on_console(data)
        elif self.running == "loader":
            answer = self.loader.take(data)
            if self.loader.was_erased:
                self.loader.was_erased = False
                shutil.rmtree(self._board.world.flash)
                self._board.world.flash.mkdir()
            if self.pull_at is not None and self.pull_at == self.loader.last_command:
                await self.pull()
            elif answer:
                self.on_output(answer)
            if self.loader.watchdog_bites:
                await asyncio.sleep(0.05)
                await self.power_on()
