"""A controller's configuration and saved items as one document. It holds no secret."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Self

from .backup_checks import BadBackupError, check_fields, check_firmware, check_size, place_of
from .client import Client
from .errors import ProtocolError, RefusedError
from .lineage import Lineage
from .reading import Json, each, get
from .saved_items import KINDS, Kind, Pattern

__all__ = ["FORMAT", "VERSION", "Backup", "BadBackupError", "Pattern", "Replaced"]

FORMAT = "pixelchain-backup"
VERSION = 1
_OWN_KEYS = ("format", "version", "config", "patterns")


@dataclass(frozen=True)
class Backup:
    config: Json
    patterns: Mapping[str, Pattern]
    extras: Json = field(default_factory=dict)  # The document's other keys, known or not.

    @classmethod
    async def fetch(cls, client: Client) -> Self:
        backup = cls(await client.get_config(), {})
        for kind in KINDS:
            items = [await kind.fetch(client, name) for name in kind.stamps(client) or ()]
            backup = backup.with_items(kind, items)
        return backup

    def items(self, kind: Kind) -> dict[str, Json]:
        """The saved items of one kind, by name."""
        if kind.key == "patterns":
            return {name: pattern.to_item(name) for name, pattern in self.patterns.items()}
        return {item["name"]: item for item in self.extras.get(kind.key, ())}

    def with_items(self, kind: Kind, items: Sequence[Json]) -> Self:
        """This backup with other items of one kind."""
        named = {get(item, "name", str): item for item in items}
        if kind.key == "patterns":
            return replace(self, patterns={n: Pattern.from_item(named[n]) for n in named})
        others = {key: value for key, value in self.extras.items() if key != kind.key}
        return replace(self, extras=others | ({kind.key: list(items)} if items else {}))

    def to_document(self) -> Json:
        patterns = [pattern.to_item(name) for name, pattern in self.patterns.items()]
        own = {"format": FORMAT, "version": VERSION, "config": self.config, "patterns": patterns}
        return own | self.extras

    def to_bytes(self) -> bytes:
        # ASCII only, so that no editor's code page can change a name.
        return json.dumps(self.to_document(), indent=2).encode() + b"\n"

    @classmethod
    def from_document(cls, document: object) -> Self:
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise BadBackupError("it is not a PixelChain backup", "backup_foreign")
        if (version := document.get("version")) != VERSION:
            message = f"it has format version {version!r}, not {VERSION}"
            raise BadBackupError(message, "backup_version", version=repr(version))
        try:
            extras = {key: value for key, value in document.items() if key not in _OWN_KEYS}
            backup = cls(get(document, "config", dict), {}, extras)
            for kind in KINDS:
                backup = backup.with_items(kind, each(document, kind.key, dict))
        except (ProtocolError, ValueError) as error:
            raise BadBackupError(str(error).replace("The device sent", "it has")) from None
        check_fields(backup.config)
        check_fields(extras, "extras")
        return backup

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            # This finds UTF-8, -16 and -32, with or without a mark.
            backup = cls.from_document(json.loads(content))
            check_size(backup.config)
        except BadBackupError:
            raise
        except UnicodeError:
            raise BadBackupError("it is not saved as UTF-8", "backup_encoding") from None
        except (ValueError, RecursionError) as error:
            raise BadBackupError(f"it is not JSON ({error})", "backup_json", reason=error) from None
        return backup

    async def restore(self, client: Client, *, renumber: bool = True) -> "Replaced":
        """Replace the configuration, and add the saved items. If any is refused, undo it all.

        A light keeps an id of the board's only if it is the same LEDs. Pass `renumber=False` if
        a `Lineage` that knows more has seen to that.
        """
        before, config = await client.get_config(), self.config
        if renumber:
            lineage = Lineage()
            lineage.note(before)
            config = lineage.renumbered(config)
        if any(self.items(kind) and kind.stamps(client) is None for kind in KINDS):
            raise RefusedError("unknown_command", "The firmware is too old for this backup", {})
        check_firmware(client.description, config, self.extras)
        replaced = Replaced(Backup(before, {}))
        try:
            for kind in KINDS:
                for item in self.items(kind).values():
                    await replaced.swap(client, kind, item)
            await _put_config(client, config)
        except RefusedError:
            await replaced.delete_added(client)
            for kind in KINDS:
                for item in replaced.before.items(kind).values():
                    await kind.send(client, item)
            raise
        return replaced


async def _put_config(client: Client, config: Json) -> None:
    try:
        await client.put_config(config)
    except RefusedError as error:
        error.details = {**await place_of(client, config, error), **error.details}
        raise


@dataclass
class Replaced:
    """What a restore changed: enough to take it back."""

    before: Backup  # With only the saved items that were written over.
    added: dict[str, list[str]] = field(default_factory=dict)  # Names, by their kind's key.

    async def swap(self, client: Client, kind: Kind, item: Json) -> None:
        """Send an item unless the board has it, and keep what it replaces."""
        names = {name.lower(): name for name in kind.stamps(client) or ()}
        if (name := names.get(item["name"].lower())) is None:
            await kind.send(client, item)
            self.added.setdefault(kind.key, []).append(item["name"])
            return
        with suppress(RefusedError):  # A damaged item is no loss.
            if (old := await kind.fetch(client, name)) == item:
                return
            kept = {name: old} | self.before.items(kind)
            self.before = self.before.with_items(kind, list(kept.values()))
        await kind.send(client, item)

    async def delete_added(self, client: Client) -> None:
        for kind in reversed(KINDS):
            for name in self.added.get(kind.key, ()):
                if name in (kind.stamps(client) or ()):
                    await kind.delete(client, name)
