"""Turns a user's descriptions into a board's tables on the way out, and back on the way in."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping

from ..errors import ProtocolError, RefusedError
from ..reading import Json, each, get, optional
from .descriptions import is_length
from .shape import BadShapeError
from .tables import MOST_DESCRIPTION_BYTES, Table, crc_of

EDITS = ("put_chain", "put_config")
_PAGE_BYTES = 1000
_MOST_KEPT = 64  # Several times what a board's chains can name.

Send = Callable[[str, Json, bytes], Awaitable[Json]]


def needs_update(name: object, firmware: str) -> RefusedError:
    message = f"{name} has a shape, which needs newer firmware than {firmware}. Update it"
    return RefusedError("shape_needs_update", message, {"name": name, "firmware": firmware})


def _chains_in(message: Json) -> tuple[Json, ...]:
    return each(optional(message, "config", dict) or {}, "chains", dict)


def _crc_in(chain: Json) -> int | None:
    stub = optional(chain, "shape", dict)
    return None if stub is None else get(stub, "crc", int)


def _without_shape(chain: Json) -> Json:
    return {field: value for field, value in chain.items() if field != "shape"}


class Edit:
    """The fields of a `put_chain` or a `put_config` as a board takes them, and their tables."""

    def __init__(self, fields: Json, chains: Mapping[int, Json], old_firmware: str | None) -> None:
        """`chains` are the present ones. `old_firmware` is the version of one with no shapes."""
        self.fields = dict(fields)
        self.tables: dict[int, Table] = {}
        self._old_firmware = old_firmware
        if isinstance(chain := fields.get("chain"), dict):
            present = chains.get(chain["id"], {}) if isinstance(chain.get("id"), int) else {}
            if "shape" in present and chain.get("pixels", present["pixels"]) != present["pixels"]:
                chain = {"shape": present["shape"]} | chain
            self.fields["chain"] = self._for_board(chain, present)
        config = fields.get("config")
        if isinstance(config, dict) and isinstance(given := config.get("chains"), list):
            sent = [self._for_board(c, {}) if isinstance(c, dict) else c for c in given]
            self.fields["config"] = config | {"chains": sent}

    def _for_board(self, chain: Json, present: Json) -> Json:
        whole, described = present | chain, chain.get("shape")
        if described is None:
            return _without_shape(chain) if self._old_firmware else chain
        if self._old_firmware:
            raise needs_update(whole.get("name"), self._old_firmware)
        if isinstance(described, dict) and "crc" in described:  # The caller sees to the table.
            return chain
        if not is_length(whole.get("pixels")):  # The board refuses that, in its own words.
            return _without_shape(chain)
        try:
            table = Table.of(described, whole["pixels"])
        except BadShapeError as error:
            error.details = {**error.details, "chain": whole.get("name")}
            raise
        self.tables[table.crc] = table
        return chain | {"shape": table.stub}


class Tables:
    """Those that a client has met, by their CRC."""

    def __init__(self) -> None:
        self._contents: dict[int, bytes] = {}
        self._on_board: set[int | None] = set()
        self._uploading = asyncio.Lock()
        self.lost: dict[int, int] = {}  # The CRCs that the board names and lacks, by chain id.

    def forget(self) -> None:
        """For a new connection, since the board may have lost a table meanwhile."""
        self._contents.clear()

    def _keep(self, crc: int, content: bytes) -> None:
        self._contents.pop(crc, None)
        self._contents[crc] = content
        if len(self._contents) > _MOST_KEPT:
            del self._contents[next(iter(self._contents))]

    async def carry_out(self, command: str, edit: Edit, send: Send) -> Json:
        """Send an edit, after the tables that the board lacks."""
        if not edit.tables or edit.fields.get("check"):
            return await send(command, edit.fields, b"")
        async with self._uploading:
            try:
                await self._upload(edit, send, self._on_board)
                return await send(command, edit.fields, b"")
            except RefusedError as refusal:  # Any other edit may delete a table not yet in use.
                if refusal.code != "unknown_shape":
                    raise
            await self._upload(edit, send, set())
            return await send(command, edit.fields, b"")

    async def _upload(self, edit: Edit, send: Send, but: set[int | None]) -> None:
        for crc, table in edit.tables.items():
            self._keep(crc, content := table.content)
            header = {"crc": crc, "leds": table.leds, "size": len(content)}
            header |= {"width": table.width, "height": table.height}
            for at in range(0, len(content), _PAGE_BYTES) if crc not in but else ():
                await send("put_shape", header | {"start": at}, content[at : at + _PAGE_BYTES])

    def unknown_in(self, message: Json) -> list[Json]:
        """The chains whose tables must be fetched before a board's message can be read."""
        return [c for c in _chains_in(message) if _crc_in(c) not in (None, *self._contents)]

    async def fetch(self, chain: Json, send: Send) -> None:
        """One that has been replaced meanwhile, or is damaged, stays unknown."""
        crc, content = get(chain["shape"], "crc", int), b""
        most_bytes = 2 * get(chain, "pixels", int) + MOST_DESCRIPTION_BYTES
        try:
            while len(content) <= most_bytes:
                reply = await send("get_shape", {"crc": crc, "start": len(content)}, b"")
                if not reply["attachment"]:
                    break
                content += reply["attachment"]
            else:
                raise ProtocolError("The device sent a shape with no end")
        except RefusedError as refusal:
            if refusal.code != "unknown_shape":
                raise
        if content and crc_of(content) == crc:
            self._keep(crc, content)

    def note(self, message: Json) -> None:
        """Take in which tables the board's configuration names."""
        if "config" in message:
            self._on_board = {_crc_in(chain) for chain in _chains_in(message)} & {*self._contents}
            self.lost = {get(c, "id", int): c["shape"]["crc"] for c in self.unknown_in(message)}

    def described(self, message: Json) -> Json:
        """A board's message with a description for each stub. An unknown one is left out."""
        if not any("shape" in chain for chain in _chains_in(message)):
            return message
        chains = list(map(self._described, _chains_in(message)))
        return message | {"config": message["config"] | {"chains": chains}}

    def _described(self, chain: Json) -> Json:
        if (crc := _crc_in(chain)) is None or crc not in self._contents:
            return _without_shape(chain)
        self._keep(crc, self._contents[crc])
        return chain | {"shape": Table.named_by(chain, self._contents[crc]).description()}
