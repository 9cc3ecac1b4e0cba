"""Requests, replies and heartbeats on one channel."""

import asyncio
import itertools
import time
from collections.abc import Callable
from typing import Any

from .channel import Channel
from .errors import CannotConnectError, PixelChainError, ProtocolError, RefusedError
from .reading import Json, get, optional

HEARTBEAT_S = 5.0
SILENCE_S = 20.0
COMMAND_TIMEOUT_S = 10.0
CLOCK_PERIOD_MS = 1 << 30


class Link:
    def __init__(self, channel: Channel, on_message: Callable[[Json], None]) -> None:
        self.channel = channel
        self._on_message = on_message
        self._numbers = itertools.count()
        self._replies: dict[int, asyncio.Future[Json | PixelChainError]] = {}
        self._clock_offset_ms: float | None = None
        self._ended: asyncio.Future[PixelChainError] = asyncio.get_running_loop().create_future()
        self._task = asyncio.create_task(self._run(), name="pixelchain link")

    @property
    def ended(self) -> bool:
        return self._ended.done()

    def clock_at(self, monotonic_s: float) -> int:
        """The device's clock at that time, by its last message."""
        return round(monotonic_s * 1000 + (self._clock_offset_ms or 0)) % CLOCK_PERIOD_MS

    async def request(self, command: str, fields: Json, attachment: bytes, deadline: float) -> Json:
        """Send a command, and return its result. `deadline` is in the event loop's time.

        A device that is busy refuses what comes later than that. Only a silent one is given up.
        """
        if self.ended:
            raise CannotConnectError(str(self._ended.result()))
        loop = asyncio.get_running_loop()
        number = next(self._numbers) % CLOCK_PERIOD_MS
        message = {"type": command, "id": number, **fields}
        if self._clock_offset_ms is not None:
            # The device drops a command that reaches it after we have given up.
            device_ms = (time.monotonic() + deadline - loop.time()) * 1000 + self._clock_offset_ms
            message["deadline_ms"] = int(device_ms) % CLOCK_PERIOD_MS
        future: asyncio.Future[Json | PixelChainError] = loop.create_future()
        self._replies[number] = future
        try:
            async with asyncio.timeout_at(max(deadline, loop.time() + COMMAND_TIMEOUT_S)):
                await self.channel.send(message, attachment)
                reply = await future
        except TimeoutError:
            reply = CannotConnectError("No answer in time")
            self.end(reply)
        finally:
            del self._replies[number]
        if isinstance(reply, PixelChainError):
            raise reply
        if reply["type"] == "error":
            details = optional(reply, "details", dict) or {}
            raise RefusedError(get(reply, "code", str), get(reply, "message", str), details)
        return reply

    async def until_ended(self) -> PixelChainError:
        """Wait for the end of the connection, and return its cause."""
        return await asyncio.shield(self._ended)

    async def close(self) -> None:
        self.end(CannotConnectError("The connection was closed"))
        await asyncio.shield(self._task)

    def end(self, cause: PixelChainError) -> None:
        if not self._ended.done():
            self._ended.set_result(cause)
        for future in self._replies.values():
            if not future.done():
                future.set_result(CannotConnectError(str(cause)))

    async def _run(self) -> None:
        tasks = [asyncio.create_task(self._listen()), asyncio.create_task(self._beat())]
        try:
            endings: list[asyncio.Future[Any]] = [*tasks, self._ended]
            await asyncio.wait(endings, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            outcomes = await asyncio.gather(*tasks, return_exceptions=True)
            failure = next((each for each in outcomes if isinstance(each, Exception)), None)
            self.end(
                failure if isinstance(failure, PixelChainError) else ProtocolError(repr(failure))
            )
            await self.channel.close()

    async def _beat(self) -> None:
        while True:
            await asyncio.sleep(HEARTBEAT_S)
            await self.channel.send({"type": "heartbeat"})

    async def _listen(self) -> None:
        while True:
            try:
                async with asyncio.timeout(SILENCE_S):
                    message, attachment = await self.channel.receive()
            except TimeoutError:
                raise CannotConnectError("The device has gone silent") from None
            self._take(message, attachment)

    def _take(self, message: Json, attachment: bytes) -> None:
        kind = get(message, "type", str)
        if (clock_ms := optional(message, "clock_ms", int)) is not None:
            self._clock_offset_ms = clock_ms - time.monotonic() * 1000
        if kind in ("result", "update", "button"):
            # Here and not in `request`, so that changes are taken in the order they happened.
            self._on_message(message)
        if kind in ("result", "error"):
            future = self._replies.get(get(message, "id", int))
            if future and not future.done():
                future.set_result({**message, "attachment": attachment})
