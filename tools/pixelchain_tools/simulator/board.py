"""A simulated board: a MicroPython process, and the simulator's end of its stand-ins."""

import asyncio
import json
import os
import shutil
import signal
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import Interpreter, find_interpreter
from pixelchain_tools.paths import FIRMWARE, STAND_INS
from pixelchain_tools.simulator.esp32 import Esp32, Reset
from pixelchain_tools.simulator.events import Event, now_us, read_event
from pixelchain_tools.simulator.gauges import Gauges
from pixelchain_tools.simulator.world import NETWORK, SERVER_PORT, World

PSRAM_BYTES = 2 << 20  # The smallest that modules come with.


@cache
def _stand_ins() -> dict[str, bytes]:
    files = {}
    for path in STAND_INS.glob("*.py"):
        source = path.read_text(encoding="utf-8").replace("if TYPE_CHECKING:", "if 0:")
        files[f"{path.stem}.mpy"] = build.compile_source(source, "sim", build.BYTECODE, "-O3")
    return files


def _bytes_in(size: str) -> int:
    return int(size.rstrip("KM")) << {"K": 10, "M": 20}.get(size[-1], 0)


class SimulatedBoard:
    chip: Esp32

    def __init__(
        self,
        folder: Path,
        *,
        model: str = "ESP32",
        interpreter: Interpreter | None = None,
        heap: str | None = None,
        psram: bool | None = None,
        port: int = 0,
        ddp_port: int = 0,
    ) -> None:
        takes_psram = model in ("ESP32", "ESP32-S3")
        if psram is None:  # Only the small board is about memory. The others take any chains.
            psram = takes_psram and not (interpreter and interpreter.is_small_board)
        if psram and not takes_psram:
            raise ToolError(f"The {model} takes no PSRAM.")
        self.world = World(folder.resolve(), model, port, ddp_port, PSRAM_BYTES * psram)
        self.interpreter = interpreter or find_interpreter()
        # Such as "200K". The small board then starts with that much, at no cost to ESP-IDF.
        self.heap = heap
        self.gauges = Gauges.create(folder / "gauges", model, self.world.psram_bytes)
        self.arguments = ["main.py"]
        self.wrapper: Sequence[str] = ()  # A command that MicroPython runs under.
        self.boots = 0
        self.on_console: list[Callable[[bytes], None]] = []
        self.console: deque[bytes] = deque(maxlen=2000)
        self.process: asyncio.subprocess.Process | None = None
        self._folder = folder.resolve()
        self._library = folder.resolve() / "stand-ins"
        self._life: asyncio.Task[None] | None = None
        self._next_boot: Reset | None = None
        self._built_elsewhere = False
        build.write_files(_stand_ins(), self._library)

    @property
    def port(self) -> int:
        return self.world.ports[SERVER_PORT]

    @property
    def address(self) -> str:
        return f"{self.world.host}:{self.port}"

    @property
    def key(self) -> str:
        return str(json.loads((self.world.flash / "device.json").read_text())["key"])

    @property
    def paired(self) -> bool:
        return bool(json.loads((self.world.flash / "device.json").read_text()).get("paired"))

    @property
    def powered(self) -> bool:
        return self._life is not None and not self._life.done()

    def install(self, *, wifi: bool = True, source: Path = FIRMWARE) -> None:
        """Put the firmware on the flash, and keep all settings."""
        slot = build.compile_firmware(self.interpreter.architecture, source)
        self.install_built(slot, (source / "main.py").read_bytes(), wifi=wifi)
        self._built_elsewhere = False

    def install_built(self, slot: Mapping[str, bytes], loader: bytes, *, wifi: bool = True) -> None:
        """The same for firmware that is compiled already, such as an earlier release's."""
        self._built_elsewhere = True
        flash = self.world.flash
        shutil.rmtree(flash / "a", ignore_errors=True)
        build.write_files(slot, flash / "a")
        (flash / "boot.json").write_text(json.dumps({"version": 1, "slot": "a"}))
        (flash / "main.py").write_bytes(loader)
        if wifi and not (flash / "wifi.json").exists():
            (flash / "wifi.json").write_text(json.dumps({"version": 1, **NETWORK}))

    async def power_on(self, *, wait: bool = True, cause: Reset = Reset.POWER_ON) -> None:
        if cause is Reset.POWER_ON:
            self.world.rtc_memory = []
        self._next_boot = cause
        self._life = asyncio.create_task(self._live())
        if wait:
            await self.until_listening()

    async def until_listening(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(30):
                while self.powered:
                    with suppress(OSError):
                        _, writer = await asyncio.open_connection(self.world.host, self.port)
                        writer.close()
                        await writer.wait_closed()
                        return
                    await asyncio.sleep(0.01)
        raise ToolError(f"The firmware did not start:\n{self.console_text()}")

    async def until_off(self) -> None:
        if self._life:
            await asyncio.shield(self._life)

    async def stop(self) -> None:
        """Interrupt the firmware as Ctrl-C on its console does, which saves a pending change."""
        if self._life and self.powered:
            self.type_on_console(b"\x03")
            await asyncio.wait([self._life], timeout=2)
        await self.cut_power()

    async def cut_power(self) -> None:
        while self._life and not self._life.done():
            self._end(None)
            await asyncio.wait([self._life], timeout=0.2)
        await self.until_off()

    def type_on_console(self, data: bytes) -> None:
        if self.process and self.process.stdin and not self.process.stdin.is_closing():
            self.process.stdin.write(data)

    def console_text(self) -> str:
        text = b"".join(self.console).decode(errors="replace")
        if self._built_elsewhere:  # Its line numbers do not lead to this source.
            return text
        return build.explain_tracebacks(text, self.interpreter.architecture)

    def send_signal(self, number: signal.Signals) -> None:
        if self.process and self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.process.pid, number)

    def _end(self, next_boot: Reset | None) -> None:
        self._next_boot = next_boot
        self.send_signal(signal.SIGKILL)

    async def _live(self) -> None:
        while self._next_boot:
            cause, self._next_boot = self._next_boot, None
            self.boots += 1
            self.chip = Esp32(self.world, cause, self._end)
            await self._run_once()
            self.world.pins.reset(now_us(), power_lost=self._next_boot is None)

    async def _run_once(self) -> None:
        events_read, events_write = os.pipe()
        replies_read, replies_write = os.pipe()
        events = asyncio.StreamReader(limit=1 << 22)
        transport, _ = await asyncio.get_running_loop().connect_read_pipe(
            lambda: asyncio.StreamReaderProtocol(events), os.fdopen(events_read, "rb", 0)
        )
        try:
            process = await self._spawn(events_write, replies_read)
            try:
                await asyncio.gather(
                    self._play_hardware(events, replies_write), self._follow(process)
                )
            finally:
                self.chip.halt(self._next_boot)
                await process.communicate()
        finally:
            transport.close()
            os.close(replies_write)

    async def _spawn(self, events_fd: int, replies_fd: int) -> asyncio.subprocess.Process:
        links = {
            "SIM_OUT": str(events_fd),
            "SIM_IN": str(replies_fd),
            "SIM_INPUTS": f"{self.world.inputs}/",
            "MICROPYPATH": f"{self._library}:.frozen",
            "SIM_STAND_INS": f"{self._library}/",
            "SIM_GAUGES": str(self._folder / "gauges"),
        }
        options = ["-X", f"heapsize={self.heap or '2M'}"]
        if self.interpreter.is_small_board:
            options = []
            self.gauges.before_boot(_bytes_in(self.heap or "0"))
        try:
            self.process = await asyncio.create_subprocess_exec(
                *self.wrapper,
                *(self.interpreter.program, *options, *self.arguments),
                cwd=self.world.flash,
                env=os.environ | links,
                pass_fds=[events_fd, replies_fd],
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
                stderr=asyncio.subprocess.STDOUT,
                start_new_session=True,  # Ctrl-C is for us, and we pass it on once.
            )
        finally:
            os.close(events_fd)
            os.close(replies_fd)
        return self.process

    async def _follow(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdout
        while output := await process.stdout.read(4096):
            self.console.append(output)
            for listener in self.on_console:
                listener(output)

    def _take(self, event: Event) -> bytes:
        return self.chip.take(event)

    async def _play_hardware(self, events: asyncio.StreamReader, replies_fd: int) -> None:
        with suppress(asyncio.IncompleteReadError, BrokenPipeError):
            while True:
                if reply := self._take(await read_event(events)):
                    os.write(replies_fd, reply)
