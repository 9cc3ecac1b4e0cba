"""A firmware build, and its way to a device's spare slot."""

import hashlib
import hmac
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from .client import Client

_PIECE_BYTES = 1024  # Small enough for a board whose heap is nearly full.


@dataclass(frozen=True)
class Firmware:
    files: Mapping[str, bytes]

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        """The build in a folder, if there is one. This blocks."""
        if not (folder / "manifest").is_file():
            return None
        names = (folder / "manifest").read_text().splitlines()[1:]
        return cls(
            {n: (folder / n).read_bytes() for n in [*(line[65:] for line in names), "manifest"]}
        )

    @property
    def version(self) -> str:
        return self.files["manifest"].split()[2].decode()

    async def send(self, client: Client, on_progress: Callable[[float], None]) -> None:
        """When this returns, the device is about to restart and try the new version."""
        total, sent = sum(map(len, self.files.values())), 0
        await client.update_begin()
        for name, content in self.files.items():
            for offset in range(0, len(content), _PIECE_BYTES):
                piece = content[offset : offset + _PIECE_BYTES]
                await client.update_write(name, offset, piece)
                sent += len(piece)
                on_progress(sent / total)
        signed = b"pixelchain manifest" + hashlib.sha256(self.files["manifest"]).digest()
        signature = hmac.digest(bytes.fromhex(client.key), signed, "sha256")
        await client.update_finish(signature)
