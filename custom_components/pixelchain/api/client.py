"""The connection to a device, and the state that it has confirmed."""

import asyncio
import secrets
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import aiohttp

from . import library, link, shapes
from .address import Address
from .channel import Channel
from .commands import Commands
from .errors import CannotConnectError, PixelChainError, ProtocolError
from .models import Description, Snapshot
from .reading import Json, get
from .shapes.exchange import EDITS, Edit, Tables

_IN_FLIGHT = 3
_MOST_LIST_BYTES = 65536
# An edit may restart the device: how long it may take to leave, and then to be back.
_LEAVING_S = 5
RESTART_TIMEOUT_S = 60
_RESTART_RETRY_S = 0.5


class Client(Commands):
    """Connect before use. After a lost connection, connect again."""

    description: Description

    def __init__(
        self,
        session: aiohttp.ClientSession,
        address: Address,
        key: str,
        device_id: str | None = None,
    ) -> None:
        """With a `device_id`, no other device is sent so much as a proof."""
        self.address = address
        self.key = key
        self.device_id = device_id
        self.snapshot = Snapshot()
        self.on_update: Callable[[Snapshot], None] = lambda _: None
        self.on_button: list[Callable[[int, str], None]] = []  # Each gets the id and the event.
        self._session = session
        self._link: link.Link | None = None
        self._described = self._ready = False
        self._window = asyncio.Semaphore(_IN_FLIGHT)
        self._newest: dict[object, asyncio.Event] = {}
        self._restart: asyncio.Task[None] | None = None
        self._tables = Tables()
        self._shared_offset_ms: int | None = None
        # A message that names an unknown shape waits here for it, with all that follow.
        self._held: deque[Json] = deque()
        self._catching_up: asyncio.Task[None] | None = None

    def has(self, feature: str) -> bool:
        return self._described and feature in self.description.features

    @property
    def lost_shapes(self) -> Mapping[int, int]:
        """The CRC of each table that the board has lost, by the id of the chain that needs it."""
        return self._tables.lost

    async def connect(self) -> None:
        await self.close()
        await self._open()

    async def _open(self) -> None:
        channel = await Channel.open(self._session, self.address, self.key, self.device_id)
        self.device_id = channel.device_id
        self._tables.forget()
        self._shared_offset_ms = None  # It may have restarted.
        self._link = link.Link(channel, self._take)
        try:
            described = await self._ask("describe")
            self.description = Description.from_json(described)
            if not (has_saved := described.get("has_saved") is True):
                self.snapshot = replace(self.snapshot, library=library.Library())
            self._described = True
            if "config" not in await self._ask("get"):
                raise ProtocolError("The device sent no configuration")
            await self._until_caught_up()
            if has_saved:
                await self._list_saved()
        except BaseException:
            await self._hang_up()
            raise
        self._ready = True

    async def _list_saved(self) -> None:
        """After this, the device tells of each change."""
        before, lines, more = self.snapshot.library, b"", True
        while more:
            page = await self._ask("list_saved", start=len(lines))
            lines, more = lines + page["attachment"], page.get("more") is True
            if len(lines) > _MOST_LIST_BYTES or (more and not page["attachment"]):
                raise ProtocolError("The device sent a list with no end")
            if self.snapshot.library is not before:  # Another client has changed it meanwhile.
                before, lines, more = self.snapshot.library, b"", True
        listed = library.Library()
        for line in lines.splitlines():
            listed = listed.updated(library.unpack(line))
        self.snapshot = replace(self.snapshot, library=listed)

    async def close(self) -> None:
        if self._restart:
            self._restart.cancel()
        await self._until_restarted()
        await self._hang_up()

    async def _hang_up(self) -> None:
        self._described = self._ready = False
        if self._link:
            await self._link.close()
        if self._catching_up:
            await asyncio.wait([self._catching_up])

    async def until_disconnected(self) -> PixelChainError:
        """Wait for the connection to be lost. A restart that an edit of ours causes is no loss."""
        while True:
            cause = await self._connected().until_ended()
            await self._until_restarted()
            if self._connected().ended:
                return cause

    async def _until_restarted(self) -> None:
        if self._restart and not self._restart.done():
            await asyncio.wait([self._restart])

    async def _ride_restart(self) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._connected().until_ended(), _LEAVING_S)
        await self._hang_up()
        with suppress(TimeoutError, PixelChainError):
            async with asyncio.timeout(RESTART_TIMEOUT_S):
                while not self._ready:
                    await asyncio.sleep(_RESTART_RETRY_S)
                    with suppress(CannotConnectError):
                        await self._open()
            self.on_update(self.snapshot)

    async def share_clock(self, offset_ms: int | None) -> None:
        await super().share_clock(offset_ms)
        self._shared_offset_ms = offset_ms

    def clock_at(self, shared_ms: float, origin_s: float) -> int:
        """The device's clock at a time on the shared one, which is `origin_s` ahead of monotonic."""
        if self._shared_offset_ms is None:
            return self._connected().clock_at(shared_ms / 1000 - origin_s)
        return (round(shared_ms) - self._shared_offset_ms) % link.CLOCK_PERIOD_MS

    async def rotate_key(self, keep: Callable[[str], None]) -> None:
        """Change the key. `keep` gets the new one first, in case the reply is lost."""
        nonce = secrets.token_bytes(16)
        key = self._connected().channel.sign(b"K" + nonce)[:16].hex()
        keep(key)
        await self.request("rotate_key", nonce=nonce.hex())
        self.key = key

    async def request(self, command: str, attachment: bytes = b"", /, **fields: Any) -> Json:
        """Send a command. If it restarts the device, return when the device is back."""
        await self._until_restarted()
        if command in EDITS and self._ready:
            chains = {chain.id: chain.settings for chain in self.snapshot.chains.values()}
            old_firmware = None if self.has(shapes.FEATURE) else self.description.firmware
            edit = Edit(fields, chains, old_firmware)
            reply = await self._tables.carry_out(command, edit, self._in_turn)
        else:
            reply = await self._in_turn(command, fields, attachment)
        if reply.get("restarting") is True:
            await self._until_restarted()
        else:
            await self._until_caught_up()
        return self._tables.described(reply)

    async def _in_turn(self, command: str, fields: Json, attachment: bytes) -> Json:
        deadline = self._deadline()
        async with self._window:
            return await self._command(command, fields, attachment, deadline)

    async def set_light(self, light_id: int, **fields: Any) -> None:
        """Change a light. One that still waits its turn gives way to a newer one of its kind."""
        await self._until_restarted()
        deadline = self._deadline()
        kind = (light_id, frozenset(fields), fields.get("on"))
        done = self._newest[kind] = asyncio.Event()
        try:
            async with self._window:
                newest = self._newest.get(kind, done)
                if newest is done:
                    await self._command("set", {"light": light_id, **fields}, b"", deadline)
                    await self._until_caught_up()
                    return
            await newest.wait()
            if self._connected().ended:
                raise CannotConnectError("The connection was lost")
        finally:
            done.set()
            if self._newest.get(kind) is done:
                del self._newest[kind]

    def _deadline(self) -> float:
        return asyncio.get_running_loop().time() + link.COMMAND_TIMEOUT_S

    def _connected(self) -> link.Link:
        if self._link is None:
            raise CannotConnectError("Not connected")
        return self._link

    async def _command(
        self, command: str, fields: Json, attachment: bytes, deadline: float
    ) -> Json:
        if not self._ready:
            raise CannotConnectError("Not connected")
        return await self._connected().request(command, fields, attachment, deadline)

    async def _ask(self, command: str, **fields: Any) -> Json:
        return await self._connected().request(command, fields, b"", self._deadline())

    def _take(self, message: Json) -> None:
        if not self._described:  # The snapshot that follows covers it.
            return
        if message["type"] == "button":
            for listener in self.on_button:
                listener(get(message, "button", int), get(message, "event", str))
            return
        if self._ready and message.get("restarting") is True and message["type"] == "result":
            self._restart = asyncio.create_task(self._ride_restart(), name="pixelchain restart")
        if not self._held and not self._tables.unknown_in(message):
            self._publish(message)
            return
        if not self._held:
            self._catching_up = asyncio.create_task(self._catch_up(), name="pixelchain shapes")
        self._held.append(message)

    async def _catch_up(self) -> None:
        """Fetch the shapes that the held messages name, and take those in their order."""
        connection = self._connected()

        async def send(command: str, fields: Json, attachment: bytes) -> Json:
            return await connection.request(command, fields, attachment, self._deadline())

        try:
            while self._held:
                for chain in self._tables.unknown_in(self._held[0]):
                    await self._tables.fetch(chain, send)
                self._publish(self._held.popleft())
        except CannotConnectError as error:
            connection.end(error)
        except Exception as error:  # The link does the same for a message that is not held.
            connection.end(ProtocolError(repr(error)))
        finally:
            self._held.clear()

    async def _until_caught_up(self) -> None:
        """The snapshot then has all that the device has sent."""
        if self._held and self._catching_up:
            connection = self._connected()
            await asyncio.wait([self._catching_up])
            if connection.ended:
                raise CannotConnectError(str(await connection.until_ended()))

    def _publish(self, message: Json) -> None:
        self._tables.note(message)
        snapshot = self.snapshot.updated(self._tables.described(message), self.description.chips)
        if snapshot is not self.snapshot:
            self.snapshot = snapshot
            if self._ready:
                self.on_update(snapshot)
