"""A controller's configuration and saved items as one document. It holds no secret."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Self

from . import backup_marks
from .backup_checks import BadBackupError, check_fields, check_firmware, check_size, check_text
from .client import Client
from .errors import ProtocolError, RefusedError
from .json_faults import fault_of
from .lineage import Lineage
from .marks import Mark
from .reading import Json, each, get
from .restoring import Restore, briefly, item_changes
from .saved_items import KINDS, Kind, Pattern

__all__ = ["FORMAT", "VERSION", "Backup", "BadBackupError", "Pattern", "Replaced"]

FORMAT = "pixelchain-backup"
VERSION = 1
_OWN_KEYS = ("format", "version", "config", "patterns")


def _pattern(item: Json) -> Pattern:
    try:
        return Pattern.from_item(item)
    except (ProtocolError, ValueError):
        message = f"its pattern {item['name']} is empty, too long or damaged"
        raise BadBackupError(message, "backup_pattern", name=item["name"]) from None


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
        return backup.with_marks(client.snapshot.marks)

    @property
    def marks(self) -> list[Mark]:
        return backup_marks.read(self.extras.get(backup_marks.KEY, ()))

    def with_marks(self, marks: Iterable[Mark]) -> Self:
        """This backup with those of these marks that last, and that lie on its lights."""
        entries = [mark.to_json() for mark in backup_marks.fitting(marks, self.config)]
        others = {key: value for key, value in self.extras.items() if key != backup_marks.KEY}
        return replace(self, extras=others | ({backup_marks.KEY: entries} if entries else {}))

    def with_ids_of(self, config: Json) -> Self:
        """This backup with its configuration renumbered. The marks follow their lights."""
        if not (entries := self.extras.get(backup_marks.KEY)):
            return replace(self, config=config)
        entries = backup_marks.renumbered(entries, self.config, config)
        return replace(self, config=config, extras=self.extras | {backup_marks.KEY: entries})

    def items(self, kind: Kind) -> dict[str, Json]:
        """The saved items of one kind, by name."""
        if kind.key == "patterns":
            return {name: pattern.to_item(name) for name, pattern in self.patterns.items()}
        return {item["name"]: item for item in self.extras.get(kind.key, ())}

    def with_items(self, kind: Kind, items: Sequence[Json]) -> Self:
        """This backup with other items of one kind."""
        named = {get(item, "name", str): item for item in items}
        if kind.key == "patterns":
            return replace(self, patterns={name: _pattern(named[name]) for name in named})
        others = {key: value for key, value in self.extras.items() if key != kind.key}
        return replace(self, extras=others | ({kind.key: list(items)} if items else {}))

    def to_document(self) -> Json:
        patterns = [pattern.to_item(name) for name, pattern in self.patterns.items()]
        own = {"format": FORMAT, "version": VERSION, "config": self.config, "patterns": patterns}
        return deepcopy(own | self.extras)  # The configuration may be a client's own.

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
        check_text(document)
        try:
            extras = {key: value for key, value in document.items() if key not in _OWN_KEYS}
            backup = cls(get(document, "config", dict), {}, extras)
            for kind in KINDS:
                backup = backup.with_items(kind, each(document, kind.key, dict))
        except ProtocolError as error:
            raise BadBackupError(str(error).replace("The device sent", "it has")) from None
        check_fields(backup.config)
        backup_marks.check(extras.get(backup_marks.KEY, []), backup.config)
        check_fields(extras, "extras")
        return backup

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            # This finds UTF-8, -16 and -32, with or without a mark.
            backup = cls.from_document(json.loads(content))
            check_size(briefly(backup.config))
        except BadBackupError:
            raise
        except (ValueError, RecursionError) as error:
            words, code, details = fault_of(error)
            raise BadBackupError(f"it {words}", code, **details) from None
        return backup

    async def plan(
        self, client: Client, unwanted: Mapping[str, Collection[str]] | None = None
    ) -> Restore:
        """What restoring this would do, with its ids as they are. The board is only read.

        `unwanted` names saved items to delete, by their kind's key.
        """
        wanted = {kind.key: self.items(kind) for kind in KINDS}
        if any(wanted[kind.key] and kind.stamps(client) is None for kind in KINDS):
            raise RefusedError("unknown_command", "The firmware is too old for this backup", {})
        check_firmware(client.description, self.config, self.extras)
        items = await item_changes(client, wanted, unwanted or {})
        gone = (unwanted or {}).get(backup_marks.KEY, ())
        marks = backup_marks.MarkChanges.plan(client, self.marks, self.config, gone)
        return Restore(client.snapshot.config, self.config, items, marks=marks)

    async def restore(self, client: Client, *, renumber: bool = True) -> "Replaced":
        """Replace the configuration, and add the saved items. If any is refused, undo it all.

        A light keeps an id of the board's only if it is the same LEDs. Pass `renumber=False` if
        a `Lineage` that knows more has seen to that.
        """
        lineage = Lineage()
        lineage.note(await client.get_config())
        config = lineage.renumbered(self.config) if renumber else self.config
        restore = await self.with_ids_of(config).plan(client)
        await restore.carry_out(client)
        return Replaced.by(restore)


@dataclass
class Replaced:
    """What a restore changes: enough to take it back."""

    before: Backup  # With only the saved items that are written over or deleted.
    added: dict[str, list[str]] = field(default_factory=dict)  # Names, by their kind's key.

    @classmethod
    def by(cls, restore: Restore) -> Self:
        replaced = cls(Backup(restore.before, {}))
        for kind in KINDS:
            changes = [change for change in restore.items if change.kind is kind]
            replaced.before = replaced.before.with_items(kind, [c.old for c in changes if c.old])
            if added := [change.name for change in changes if change.new and not change.old]:
                replaced.added[kind.key] = added
        replaced.before = replaced.before.with_marks(restore.marks.old)
        if restore.marks.added:
            replaced.added[backup_marks.KEY] = restore.marks.added
        return replaced

    async def swap(self, client: Client, kind: Kind, item: Json) -> None:
        """Send one more item unless the board has it, and keep what it replaces."""
        restore = await Backup(client.snapshot.config, {}).with_items(kind, [item]).plan(client)
        await restore.carry_out(client)
        more = self.by(restore)
        for each_kind in KINDS:
            kept = more.before.items(each_kind) | self.before.items(each_kind)
            self.before = self.before.with_items(each_kind, list(kept.values()))
        for key, names in more.added.items():
            self.added.setdefault(key, []).extend(names)

    async def delete_added(self, client: Client) -> None:
        """Delete the saved items that were new."""
        await (await Backup(client.snapshot.config, {}).plan(client, self.added)).carry_out(client)
