"""A method for each command of docs/developers/protocol.md."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, TypedDict, Unpack

from . import library, playlists, shapes
from .colors import Color, pack_colors
from .errors import ProtocolError, RefusedError
from .fixed_address import SETTING, FixedAddress
from .lettering import Banner
from .looks import Fields, SetFields
from .marks import MarkFields
from .models import Status
from .older_formats import for_firmware_without_shapes
from .oversize import check_gradient, check_names, checked_name
from .reading import Json, get

_PREVIEW_PIXELS = 256
_PAINTED_AT_ONCE = 220
_PAGE_BYTES = 1000  # A board always has room for a message with so many.
_TOO_LARGE = ("no_memory", "too_long")
_FOR_ALL_PARTS = ("transition_ms", "nearest", "at_ms")
MOST_PIXEL_BYTES = 32768


class Fading(TypedDict, total=False):
    transition_ms: int


class Sparing(TypedDict, total=False):
    spare: list[int]


class Joining(TypedDict, total=False):
    joined: bool
    at_ms: int


class PaintFields(Fading, Sparing, Joining, total=False):
    start: int
    run_start: int
    count: int
    gradient: bool
    keep_fades: bool


class ShownFields(Fields, Sparing, total=False):
    nearest: bool
    at_ms: int


class NoticeFields(ShownFields, total=False):
    white_warmth: int
    white_tint: int
    also: list[int]


class TextFields(ShownFields, total=False):
    step_ms: int


class Dimmed(NamedTuple):
    """The brightest of the lights, or 0 if all are off, and those that were being dimmed."""

    brightness: int
    stopped: list[int]


class WipeFields(ShownFields, Fading, total=False):
    reverse: bool
    by_pixel: bool


class SupplyField(TypedDict, total=False):
    supply_ma: int | None


class ProbeFields(TypedDict, total=False):
    marks: list[int]
    byte: int | None


class Commands(ABC):
    """Each returns once the device has carried it out, or raises a PixelChainError."""

    @abstractmethod
    async def request(self, command: str, attachment: bytes = b"", /, **fields: Any) -> Json:
        """Send any command, and return the reply."""

    def has(self, feature: str) -> bool:
        """Whether the firmware has something that the first release lacks."""
        return False

    async def set(self, light_id: int, /, **fields: Unpack[SetFields]) -> None:
        """If the board has no room for all the `parts` at once, they go in several commands."""
        try:
            await self.request("set", light=light_id, **fields)
        except RefusedError as refusal:
            parts = fields.get("parts", [])
            if refusal.code not in _TOO_LARGE or len(parts) < 2:
                raise
            half = len(parts) // 2
            await self.set(light_id, **fields | {"parts": parts[:half]})
            rest: Any = {key: fields.get(key) for key in _FOR_ALL_PARTS if key in fields}
            await self.set(light_id, **rest, keep_fades=True, parts=parts[half:])

    async def notify(self, light_id: int, duration_ms: int, **fields: Unpack[NoticeFields]) -> None:
        await self.request("notify", light=light_id, duration_ms=duration_ms, **fields)

    async def show_text(
        self, light_id: int, banner: Banner, duration_ms: int, **fields: Unpack[TextFields]
    ) -> None:
        """`banner` is from `lettering.draw_text`. With no `step_ms`, it stands still."""
        layout = {"rows": banner.rows, "scale": banner.scale, "top": banner.top}
        columns = banner.to_bytes() if duration_ms else b""
        await self.request(
            "show_text", columns, light=light_id, duration_ms=duration_ms, **layout, **fields
        )

    async def mark(
        self,
        light_id: int,
        name: str,
        start: int,
        color: Sequence[int] | int,
        **fields: Unpack[MarkFields],
    ) -> None:
        """It replaces the light's mark of that name. It needs the feature `marks`."""
        name = checked_name(name)
        await self.request("mark", light=light_id, name=name, start=start, color=color, **fields)

    async def unmark(self, light_id: int, name: str | None = None, *, joined: bool = False) -> None:
        """With no name, all of the light's marks go."""
        named = {} if name is None else {"name": checked_name(name)}
        await self.request("unmark", light=light_id, joined=joined, **named)

    async def wipe(self, light_id: int, **fields: Unpack[WipeFields]) -> None:
        await self.request("wipe", light=light_id, **fields)

    async def dim(
        self, light_ids: list[int], direction: str, brightness: int = 0, spare: Sequence[int] = ()
    ) -> Dimmed:
        """`brightness` is where to start, or with "stop" where to end. 0 is where they are."""
        reply = await self.request(
            "dim", lights=light_ids, direction=direction, brightness=brightness, spare=list(spare)
        )
        return Dimmed(get(reply, "brightness", int), get(reply, "stopped", list))

    async def try_effect(
        self,
        light_id: int,
        duration_ms: int,
        definition: bytes = b"",
        **fields: Unpack[ShownFields],
    ) -> bool:
        """With no definition, the running trial gets the duration. False if none is running."""
        return not (await self._try(light_id, duration_ms, definition, **fields)).get("lost")

    async def try_and_compile(
        self, light_id: int, duration_ms: int, definition: bytes, **fields: Unpack[ShownFields]
    ) -> bytes:
        """As `try_effect`, and gives the stops and the program. Older firmware gives none."""
        asked = {"with_program": True} if self.has(shapes.FEATURE) else {}
        reply = await self._try(light_id, duration_ms, definition, **fields, **asked)
        return bytes(reply.get("attachment", b""))

    async def _try(self, light_id: int, duration_ms: int, definition: bytes, **fields: Any) -> Json:
        definition = self._readable("effect", definition)
        return await self.request(
            "try_effect", definition, light=light_id, duration_ms=duration_ms, **fields
        )

    def _readable(self, kind: library.Kind, packed: bytes) -> bytes:
        return packed if self.has(shapes.FEATURE) else for_firmware_without_shapes(kind, packed)

    async def paint(
        self, light_id: int, colors: Sequence[Color], **fields: Unpack[PaintFields]
    ) -> None:
        """Many colours go in several commands, since a full board takes only short messages."""
        if fields.get("gradient"):
            check_gradient(colors)
        if len(colors) <= _PAINTED_AT_ONCE or fields.get("gradient"):
            await self.request("paint", pack_colors(colors), light=light_id, **fields)
            return
        start, count = fields.get("start", 0), fields.get("count", len(colors))
        # The last goes first, so that a run that is too long is refused before any is painted.
        for at in reversed(range(0, count, _PAINTED_AT_ONCE)):
            piece = [colors[n % len(colors)] for n in range(at, min(at + _PAINTED_AT_ONCE, count))]
            run: Json = {**fields, "start": start + at, "count": len(piece)}
            if self.has("pages") and at + len(piece) == count:
                run["run_start"] = start  # And so is one that the board has no room for.
            await self.request("paint", pack_colors(piece), light=light_id, **run)

    async def preview(self, light_id: int, pixels: int, first: int = 0) -> bytes:
        """What a light shows: one sRGB byte for each emitter of each pixel."""
        picture = b""
        for done in range(0, pixels, _PREVIEW_PIXELS):
            count = min(_PREVIEW_PIXELS, pixels - done)
            reply = await self.request("preview", light=light_id, start=first + done, count=count)
            picture += reply["attachment"]
        return picture

    async def get_picture(self, chain_id: int) -> bytes:
        """16 bits of linear light for each emitter of each pixel. Empty if it has no picture."""
        return await self._pages("get_picture", light=chain_id)

    async def put_picture(
        self, chain_id: int, values: bytes, first_value: int = 0, **fading: Unpack[Fading]
    ) -> None:
        """Write some of a chain's picture. No look changes."""
        for at in range(0, len(values), _PAGE_BYTES):
            page, start = values[at : at + _PAGE_BYTES], first_value + at // 2
            await self.request("put_picture", page, light=chain_id, start=start, **fading)

    async def drop_picture(self, chain_id: int) -> None:
        await self.request("put_picture", light=chain_id)

    async def save_pattern(self, light_id: int, name: str, **fading: Unpack[Fading]) -> None:
        await self.request("save_pattern", light=light_id, name=checked_name(name), **fading)

    async def get_shown(self, light_id: int) -> bytes:
        """The values that `save_pattern` would store. It needs the feature `joins`."""
        return await self._pages("save_pattern", light=light_id)

    async def delete_pattern(self, name: str, **fading: Unpack[Fading]) -> None:
        await self.request("delete_pattern", name=checked_name(name), **fading)

    async def get_pattern(self, name: str) -> bytes:
        return await self._pages("get_pattern", name=checked_name(name))

    async def put_pattern(self, name: str, emitters: str, values: bytes) -> None:
        """A long one goes in pages. It replaces one of its name only once the last has come."""
        name = checked_name(name)
        header = {"name": name, "emitters": emitters, "pixels": len(values) // (2 * len(emitters))}
        if len(values) <= _PAGE_BYTES or not self.has("pages"):
            await self.request("put_pattern", values, **header)
            return
        for at in range(0, len(values), _PAGE_BYTES):
            page = values[at : at + _PAGE_BYTES]
            await self.request("put_pattern", page, **header, start=at // 2, crc=zlib.crc32(values))

    async def _pages(self, command: str, **fields: Any) -> bytes:
        values = b""
        while page := (await self.request(command, start=len(values) // 2, **fields))["attachment"]:
            values += page
            if len(values) > MOST_PIXEL_BYTES:
                raise ProtocolError("The device sent pixels with no end")
        return values

    async def get_saved(self, kind: library.Kind, name: str) -> Json:
        """What an item was saved as. `name` is a built-in one's id, or "own:" and a name."""
        text = (await self.request("get_saved", kind=kind, name=name))["attachment"]
        return playlists.unpack(text) if kind == "playlist" else library.unpack(text)

    async def put_saved(self, kind: library.Kind, name: str, packed: bytes) -> None:
        """`packed` is from `library.pack`, or for a playlist from `playlists.pack`."""
        packed = self._readable(kind, packed)
        await self.request("put_saved", packed, kind=kind, name=checked_name(name))

    async def delete_saved(self, kind: library.Kind, name: str) -> None:
        await self.request("delete_saved", kind=kind, name=checked_name(name))

    async def get_config(self) -> Json:
        return get(await self.request("get"), "config", dict)

    async def put_config(self, config: Json) -> None:
        check_names(config)
        await self.request("put_config", config=config)

    async def check_config(self, config: Json) -> None:
        """Raise what `put_config` would, and change nothing."""
        check_names(config)
        await self.request("put_config", config=config, check=True)

    async def put_chain(self, chain: Json, **supply: Unpack[SupplyField]) -> None:
        """Without an `id`, the chain is new. With one, only the fields given change."""
        check_names(chain)
        await self.request("put_chain", chain=chain, **supply)

    async def remove_chain(self, chain_id: int) -> None:
        await self.request("remove_chain", chain_id=chain_id)

    async def set_supply(self, supply_ma: int | None) -> None:
        await self.request("set_supply", supply_ma=supply_ma)

    async def set_relay(self, relay: Json | None) -> None:
        await self.request("set_relay", relay=relay)

    async def set_buttons(self, buttons: list[Json]) -> None:
        check_names({"buttons": buttons})
        await self.request("set_buttons", buttons=buttons)

    async def set_address(self, address: FixedAddress | None) -> None:
        """With None, the router gives one. A second or two later, the device hangs up and moves."""
        config = {key: value for key, value in (await self.get_config()).items() if key != SETTING}
        await self.put_config(config | ({SETTING: address.to_json()} if address else {}))

    async def probe(self, chain_id: int, **fields: Unpack[ProbeFields]) -> None:
        await self.request("probe", chain_id=chain_id, **fields)

    async def status(self) -> Status:
        return Status.from_json(await self.request("status"))

    async def read_clock_ms(self) -> int:
        return get(await self.request("clock"), "clock_ms", int)

    async def share_clock(self, offset_ms: int | None) -> None:
        """With None, the device goes by its own clock again."""
        await self.request("clock", offset_ms=offset_ms)

    async def restart(self) -> None:
        await self.request("restart")

    async def update_begin(self) -> None:
        await self.request("update_begin")

    async def update_write(self, file: str, offset: int, piece: bytes) -> None:
        await self.request("update_write", piece, file=file, offset=offset)

    async def update_finish(self, signature: bytes) -> None:
        await self.request("update_finish", signature=signature.hex())
