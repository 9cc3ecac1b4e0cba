"""A controller's chains, segments and patterns as one document. It holds no secret."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from .client import Client
from .errors import ProtocolError, RefusedError
from .reading import Json, each, get

FORMAT = "pixelchain-backup"
VERSION = 1
_MOST_PATTERN_BYTES = 32768


class BadBackupError(ValueError):
    """Its message says what is wrong with the file."""


@dataclass(frozen=True)
class Pattern:
    emitters: str
    values: bytes  # 16 bits of linear light for each emitter, the low byte first.

    async def send(self, client: Client, name: str) -> None:
        pixels = len(self.values) // (2 * len(self.emitters))
        await client.request(
            "put_pattern", self.values, name=name, emitters=self.emitters, pixels=pixels
        )


async def _fetch_values(client: Client, name: str) -> bytes:
    values = b""
    while page := (await client.request("get_pattern", name=name, start=len(values) // 2))[
        "attachment"
    ]:
        values += page
        if len(values) > _MOST_PATTERN_BYTES:
            raise ProtocolError("The device sent a pattern with no end")
    return values


def _read_pattern(data: Json) -> Pattern:
    pattern = Pattern(get(data, "emitters", str), b64decode(get(data, "values", str)))
    if not pattern.emitters or not 0 < len(pattern.values) <= _MOST_PATTERN_BYTES:
        raise ValueError("a pattern is empty, or too long")
    return pattern


@dataclass(frozen=True)
class Backup:
    config: Json
    patterns: Mapping[str, Pattern]

    @classmethod
    async def fetch(cls, client: Client) -> Self:
        config = get(await client.request("get"), "config", dict)
        saved = client.snapshot.patterns
        return cls(config, {n: Pattern(saved[n], await _fetch_values(client, n)) for n in saved})

    def to_bytes(self) -> bytes:
        patterns = [
            {
                "name": name,
                "emitters": pattern.emitters,
                "values": b64encode(pattern.values).decode(),
            }
            for name, pattern in self.patterns.items()
        ]
        document = {
            "format": FORMAT,
            "version": VERSION,
            "config": self.config,
            "patterns": patterns,
        }
        # ASCII only, so that no editor's code page can change a name.
        return json.dumps(document, indent=2).encode() + b"\n"

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            document = json.loads(content)  # Finds UTF-8, -16 and -32, with or without a mark.
        except UnicodeError:
            raise BadBackupError("it is not saved as UTF-8") from None
        except (ValueError, RecursionError) as error:
            raise BadBackupError(f"it is not JSON ({error})") from None
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise BadBackupError("it is not a PixelChain backup")
        if document.get("version") != VERSION:
            raise BadBackupError(
                f"it has format version {document.get('version')!r}, not {VERSION}"
            )
        try:
            patterns = {
                get(p, "name", str): _read_pattern(p) for p in each(document, "patterns", dict)
            }
            return cls(get(document, "config", dict), patterns)
        except (ProtocolError, ValueError) as error:
            raise BadBackupError(str(error).replace("The device sent", "it has")) from None

    async def restore(self, client: Client) -> None:
        """Replace the chains, and add the patterns. If the device refuses any of it, undo it all."""
        before = await Backup.fetch(client)
        config = dict(self.config)
        if isinstance(config.get("next_id"), int):  # Keep the ids of deleted lights retired.
            config["next_id"] = max(config["next_id"], get(before.config, "next_id", int))
        try:
            for name, pattern in self.patterns.items():
                await pattern.send(client, name)
            await client.request("put_config", config=config)
        except RefusedError:
            for name in set(client.snapshot.patterns) - set(before.patterns):
                await client.request("delete_pattern", name=name)
            for name, pattern in before.patterns.items():
                if await _fetch_values(client, name) != pattern.values:
                    await pattern.send(client, name)
            raise
