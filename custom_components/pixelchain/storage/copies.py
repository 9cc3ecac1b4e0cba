"""The copy of each controller's set-up. It outlives the board, and the config entry too."""

import secrets
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from typing import Self

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..api.backup import Backup, Replaced
from ..api.lineage import Lineage, Look, part_ids
from ..api.reading import Json, each, get, optional
from ..api.restoring import Restore
from ..const import DOMAIN, LOGGER
from .looks import UNREADABLE, Looks
from .undo import LOSS, REMOVAL, RESTORE, Undo

STORAGE_KEY = f"{DOMAIN}.copies"
STORAGE_VERSION = 1
MOST_UNDOS = 10
_SAVE_DELAY_S = 1
_COPIES: "HassKey[Copies]" = HassKey(STORAGE_KEY)


def _nothing() -> Backup:
    return Backup({"chains": []}, {})


def _look(data: Json) -> Look:
    kinds: dict[str, type] = dict.fromkeys(("kind", "name", "chip"), str)
    kinds |= dict.fromkeys(("id", "pin", "start", "pixels"), int)
    fields: Json = {name: get(data, name, kind) for name, kind in kinds.items()}
    wrapped = optional(data, "wrapped", int) or 0
    return Look(**fields, chain=optional(data, "chain", int), wrapped=wrapped)


def _stored_look(look: Look) -> Json:
    """Only a segment over a ring's end has `wrapped`."""
    return {name: value for name, value in asdict(look).items() if value or name != "wrapped"}


@dataclass
class Copy:
    """All that Home Assistant knows of one board."""

    title: str = ""
    backup: Backup = field(default_factory=_nothing)
    stamps: dict[str, dict[str, str]] = field(default_factory=dict)  # By kind, then by name.
    lineage: Lineage = field(default_factory=Lineage)
    undos: list[Undo] = field(default_factory=list)  # The newest first.
    can_claim: bool = False  # Its BOOT button can give a new key.
    key: str | None = None  # Only while no config entry holds it, and it would else be lost.
    told_of_better_light: bool = False  # That repair was answered or ignored.
    heir: str | None = None  # A board that has begun to take over.
    heirs_pins: dict[int, int] = field(default_factory=dict)  # In place of those that it lacks.
    _restoring: bool = False

    @classmethod
    def from_stored(cls, data: Json) -> Self:
        """Read what `to_stored` gave."""
        backup = Backup.from_document(data["backup"])
        part_ids(backup.config)  # Each must have its id.
        lineage = Lineage(list(map(_look, each(data, "looks", dict))), get(data, "next_id", int))
        lineage.note(backup.config)
        stamps = get(data, "stamps", dict)
        return cls(
            get(data, "title", str),
            backup,
            {kind: {n: str(stamp) for n, stamp in stamps[kind].items()} for kind in stamps},
            lineage,
            list(map(Undo.from_stored, each(data, "undos", dict))),
            get(data, "can_claim", bool),
            optional(data, "key", str),
            bool(data.get("told_of_better_light")),
            optional(data, "heir", str),
            {int(old): int(new) for old, new in data.get("heirs_pins", ())},
        )

    def to_stored(self) -> Json:
        """This copy as JSON."""
        return {
            "title": self.title,
            "backup": self.backup.to_document(),
            "stamps": self.stamps,
            "looks": list(map(_stored_look, self.lineage.looks)),
            "next_id": self.lineage.next_id,
            "undos": [undo.to_stored() for undo in self.undos],
            "can_claim": self.can_claim,
            "key": self.key,
            **({"told_of_better_light": True} if self.told_of_better_light else {}),
            **({"heir": self.heir, "heirs_pins": [*self.heirs_pins.items()]} if self.heir else {}),
        }

    @property
    def chain_names(self) -> list[str]:
        """The chains that it holds."""
        return [chain["name"] for chain in self.backup.config["chains"]]

    @property
    def loss(self) -> Undo | None:
        """The lights that the board has lost, while nothing has been removed or restored since."""
        return next((undo for undo in self.undos[:1] if undo.cause == LOSS), None)

    @property
    def cut_short(self) -> Undo | None:
        """The newest step, if it is a restore that did not reach its end."""
        return next((u for u in self.undos[:1] if u.unfinished and not self._restoring), None)

    def note(self, config: Json) -> None:
        """Take the board's configuration. Whoever has removed a part, that can be undone."""
        present = part_ids(config)
        gone = part_ids(self.backup.config) - present
        is_kept = any(undo.unfinished and gone <= undo.gone for undo in self.undos[:1])
        if gone and not is_kept and not self._restoring:
            self._remember(REMOVAL, gone, Replaced(Backup(self.backup.config, {})))
        self.undos = [u for u in self.undos if u.cause == RESTORE or not u.gone <= present]
        self.backup = replace(self.backup, config=config)
        self.lineage.note(config)

    def set_aside(self, cause: str, config: Json, *, always: bool = False) -> None:
        """The board has started afresh with this configuration. Keep what it had, to undo that."""
        if (gone := part_ids(self.backup.config) - part_ids(config)) or always:
            self._remember(cause, gone, Replaced(self.backup))
        self.backup = replace(self.backup, config=config)

    @contextmanager
    def restoring(
        self, restore: Restore, *, with_undo: bool, deed: str | None = None
    ) -> Iterator[Undo | None]:
        """Carry a restore out inside this. Its undo is there from the start, in case of a cut."""
        replaced, earlier = Replaced.by(restore), self.cut_short
        undo = earlier if earlier and earlier.covers(replaced, restore.config) else None
        if undo is None and with_undo:
            gone = frozenset(part_ids(restore.before) - part_ids(restore.config))
            undo = Undo(RESTORE, dt_util.utcnow(), gone, replaced, unfinished=True, deed=deed)
            self.undos = [undo, *self.undos[:MOST_UNDOS]]
        self._restoring = True
        try:
            yield undo
            for each_undo in self.undos:
                each_undo.unfinished = False
            del self.undos[MOST_UNDOS:]
        finally:
            self._restoring = False
            if restore.is_taken_back and undo is not earlier:
                self.undos = [other for other in self.undos if other is not undo]

    def _remember(self, cause: str, gone: set[int], replaced: Replaced) -> None:
        undo = Undo(cause, dt_util.utcnow(), frozenset(gone), replaced)
        self.undos = [undo, *self.undos][:MOST_UNDOS]


class Copies:
    """Every copy, by its board's id."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none."""
        self.by_board: dict[str, Copy] = {}
        self.looks = Looks(hass)
        # A board voids all claims if it hears two tokens, so a second dialog must use the same.
        self.claim_tokens: defaultdict[str, str] = defaultdict(lambda: secrets.token_hex(16))
        self._store: Store[Json] = Store(
            hass, STORAGE_VERSION, STORAGE_KEY, private=True, atomic_writes=True
        )
        self._unreadable: Json = {}
        self._is_foreign = False  # The whole file is newer, or of another shape.

    @property
    def has_unreadable(self) -> bool:
        """Whether the file holds anything that could not be read."""
        return self._is_foreign or bool(self._unreadable)

    async def async_load(self) -> None:
        """What cannot be read is left as it is, and keeps no light from working."""
        try:
            stored = await self._store.async_load()
            boards = () if stored is None else stored.items()
        except UNREADABLE as error:
            LOGGER.warning("%s cannot be read, and is left untouched: %r", STORAGE_KEY, error)
            self._is_foreign = True
            return
        for board_id, data in boards:
            try:
                self.by_board[board_id] = Copy.from_stored(data)
            except UNREADABLE as error:
                LOGGER.warning("The copy of board %s cannot be read: %r", board_id, error)
                self._unreadable[board_id] = data

    async def async_drop_unreadable(self) -> None:
        """Write the file afresh, with only what is known."""
        self._is_foreign, self._unreadable = False, {}
        await self.async_save()

    def of(self, board_id: str) -> Copy:
        """A board's copy, which is empty at first."""
        return self.by_board.setdefault(board_id, Copy())

    @callback
    def async_save_soon(self) -> None:
        """Call after any change of a copy."""
        if not self._is_foreign:
            self._store.async_delay_save(self._to_stored, _SAVE_DELAY_S)

    async def async_save(self) -> None:
        """Call before a step that only a copy can take back."""
        if not self._is_foreign:
            await self._store.async_save(self._to_stored())

    def _to_stored(self) -> Json:
        stored = {board_id: copy.to_stored() for board_id, copy in self.by_board.items()}
        for board_id, data in self._unreadable.items():
            stored[f"{board_id} unreadable" if board_id in stored else board_id] = data
        return stored


@singleton(_COPIES, async_=True)
async def async_get_copies(hass: HomeAssistant) -> Copies:
    """The copies, which are read once."""
    copies = Copies(hass)
    await copies.async_load()
    await copies.looks.async_load()
    return copies
