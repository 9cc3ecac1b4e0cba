"""A development board on a browser's serial port. web_serial.js is the other end."""

import asyncio
import json
from contextlib import asynccontextmanager, suppress

from websockets import ConnectionClosed
from websockets.asyncio.server import serve


class Cable:
    def __init__(self, board):
        self.is_busy = False  # Another program has the port.
        self.url = None
        self._board = board
        self._to_browser = asyncio.Queue()  # None ends the connection.
        self._generation = 0  # A port that has left never opens again, even if the board is back.
        board.on_output = lambda data: self._to_browser.put_nowait(data)
        board.on_leaving = self._leave

    def _leave(self):
        self._generation += 1
        self._to_browser.put_nowait(None)

    async def _send_all(self, socket, queue):
        with suppress(ConnectionClosed):
            while (data := await queue.get()) is not None:
                await socket.send(data)
            await socket.close()

    async def _serve(self, socket):
        """The browser hears first what is plugged in, and then asks to open it or hangs up."""
        board, generation = self._board, self._generation
        facts = {"generation": generation, "usbId": board.usb_id, "isBusy": self.is_busy}
        sending = None
        with suppress(ConnectionClosed):
            await socket.send(json.dumps(facts if board.is_plugged_in else {}))
            async for message in socket:
                if generation != self._generation:
                    break
                if message == "open":
                    self._to_browser = asyncio.Queue()
                    sending = asyncio.create_task(self._send_all(socket, self._to_browser))
                elif isinstance(message, str):
                    lines = json.loads(message)
                    await board.set_lines(
                        lines.get("dataTerminalReady"), lines.get("requestToSend")
                    )
                else:
                    await board.take(message)
        if sending:
            sending.cancel()

    @asynccontextmanager
    async def plugged_in(self):
        try:
            async with serve(self._serve, "127.0.0.1", 0, compression=None) as server:
                self.url = f"ws://127.0.0.1:{server.sockets[0].getsockname()[1]}"
                yield self
        finally:
            await self._board.pull()
