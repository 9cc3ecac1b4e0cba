"""What a controller stores by name beside its configuration, and how each kind travels."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol, Self

from . import library, playlists
from .client import Client
from .commands import MOST_PIXEL_BYTES
from .errors import ProtocolError
from .reading import Json, get


class Kind(Protocol):
    """An item is the object that a backup holds for it, and has a `name`."""

    key: str  # Of the list in a backup.

    def stamps(self, client: Client) -> Mapping[str, str] | None:
        """For each name, a text that changes with the item. None if the firmware has none."""

    async def fetch(self, client: Client, name: str) -> Json: ...

    async def send(self, client: Client, item: Json) -> None: ...

    async def delete(self, client: Client, name: str) -> None: ...


@dataclass(frozen=True)
class Pattern:
    emitters: str
    values: bytes  # 16 bits of linear light for each emitter, the low byte first.

    @classmethod
    def from_item(cls, item: Json) -> Self:
        pattern = cls(get(item, "emitters", str), b64decode(get(item, "values", str)))
        if not pattern.emitters or not 0 < len(pattern.values) <= MOST_PIXEL_BYTES:
            raise ValueError("a pattern is empty, or too long")
        return pattern

    def to_item(self, name: str) -> Json:
        return {"name": name, "emitters": self.emitters, "values": b64encode(self.values).decode()}

    async def send(self, client: Client, name: str) -> None:
        await client.put_pattern(name, self.emitters, self.values)


class Patterns:
    key = "patterns"

    def stamps(self, client: Client) -> Mapping[str, str]:
        return client.snapshot.pattern_stamps

    async def fetch(self, client: Client, name: str) -> Json:
        values = await client.get_pattern(name)
        if not values or name not in client.snapshot.patterns:
            raise ProtocolError("The device sent a pattern that it does not have")
        return Pattern(client.snapshot.patterns[name], values).to_item(name)

    async def send(self, client: Client, item: Json) -> None:
        pattern, name = Pattern.from_item(item), item["name"]
        for other, emitters in client.snapshot.patterns.items():
            # A board replaces a pattern only with one for the same emitters.
            if other.lower() == name.lower() and emitters != pattern.emitters:
                await self.delete(client, other)
        await pattern.send(client, name)

    async def delete(self, client: Client, name: str) -> None:
        await client.delete_pattern(name)


@dataclass
class LibraryItems:
    """Own effects, own palettes or presets. An item holds what was saved under `field`."""

    kind: library.Kind
    key: str
    field: str

    def stamps(self, client: Client) -> Mapping[str, str] | None:
        if library.FEATURE not in client.description.features:
            return None
        return {name: str(each.crc) for name, each in client.snapshot.library.of(self.kind).items()}

    async def fetch(self, client: Client, name: str) -> Json:
        saved = await client.get_saved(self.kind, library.OWN + name)
        return {"name": name, self.field: saved.get("colors") if self.kind == "palette" else saved}

    async def send(self, client: Client, item: Json) -> None:
        value = item.get(self.field)
        text = library.pack({"colors": value} if self.kind == "palette" else value)
        await client.put_saved(self.kind, item["name"], text)

    async def delete(self, client: Client, name: str) -> None:
        await client.delete_saved(self.kind, name)


class Playlists(LibraryItems):
    def stamps(self, client: Client) -> Mapping[str, str] | None:
        return super().stamps(client) if client.has(playlists.FEATURE) else None

    async def send(self, client: Client, item: Json) -> None:
        await client.put_saved(self.kind, item["name"], playlists.pack(item.get(self.field)))


# In the order in which they are restored.
KINDS: tuple[Kind, ...] = (
    Patterns(),
    LibraryItems("palette", "palettes", "colors"),
    LibraryItems("effect", "effects", "definition"),
    LibraryItems("preset", "presets", "fields"),
    Playlists("playlist", "playlists", "playlist"),
)
