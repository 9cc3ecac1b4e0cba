"""A development board on a browser's serial port: reset lines, a loader, and then the simulator."""

import asyncio
import json
import os
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from websockets import ConnectionClosed
from websockets.asyncio.server import serve

from tests.tools.rom_loader import RomLoader
from tests.tools.serial_board import plugged_in


class Cable:
    def __init__(self, board, image):
        self.loader = RomLoader(bytearray(b"WLED" * (1 << 20)), board.world.model)
        self.running = "other firmware"
        self.boot_line_works = True
        self.comes_back_as_another_port = False
        self.is_gone = False
        self.url = None
        self._board, self._image = board, image
        self._lines = {"dataTerminalReady": False, "requestToSend": False}
        self._in_reset = False
        self._to_browser = asyncio.Queue()
        self._console = None
        self._plug = AsyncExitStack()

    async def _start_micropython(self):
        name = await self._plug.enter_async_context(plugged_in(self._board))
        self._console = console = os.open(name, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        loop = asyncio.get_running_loop()
        loop.add_reader(console, lambda: self._to_browser.put_nowait(os.read(console, 4096)))
        self._plug.callback(os.close, console)
        self._plug.callback(loop.remove_reader, console)

    async def _set_lines(self, changes):
        """RTS alone holds the chip in reset, and DTR alone holds BOOT down."""
        self._lines |= changes
        dtr, rts = self._lines["dataTerminalReady"], self._lines["requestToSend"]
        was_in_reset, self._in_reset = self._in_reset, rts and not dtr
        if not was_in_reset or self._in_reset:
            return
        await self._plug.aclose()
        self.loader.reset()
        if dtr and not rts and self.boot_line_works:
            self.running = "loader"
        elif self.loader.flash[self.loader.boot_address :].startswith(self._image):
            self.running, self.is_gone = "MicroPython", self.comes_back_as_another_port
            await self._start_micropython()
        else:
            self.running = "other firmware"

    async def _send_all(self, socket):
        with suppress(ConnectionClosed):
            while True:
                await socket.send(await self._to_browser.get())

    async def _serve(self, socket):
        self.socket = socket
        sending = asyncio.create_task(self._send_all(socket))
        with suppress(ConnectionClosed):
            async for message in socket:
                if isinstance(message, str):
                    await self._set_lines(json.loads(message))
                elif self.running == "MicroPython":
                    os.write(self._console, message)
                elif self.running == "loader" and (answer := self.loader.take(message)):
                    self._to_browser.put_nowait(answer)
        sending.cancel()

    @asynccontextmanager
    async def plugged_in(self):
        def refuse_if_gone(socket, request):
            return socket.respond(404, "") if self.is_gone else None

        async with (
            self._plug,
            serve(
                self._serve, "127.0.0.1", 0, process_request=refuse_if_gone, compression=None
            ) as server,
        ):
            self.url = f"ws://127.0.0.1:{server.sockets[0].getsockname()[1]}"
            yield self
