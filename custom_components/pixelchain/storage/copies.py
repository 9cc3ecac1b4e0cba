"""The copy of each controller's set-up. It outlives the board, and the config entry too."""

import secrets
from collections import defaultdict
from dataclasses import asdict, dataclass, field, replace
from typing import Self

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import UnsupportedStorageVersionError
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..api import Client
from ..api.backup import Backup, Replaced
from ..api.lineage import Lineage, Look, light_ids
from ..api.reading import Json
from ..const import DOMAIN, LOGGER
from .looks import Looks
from .undo import LOSS, REMOVAL, RESTORE, Undo

STORAGE_KEY = f"{DOMAIN}.copies"
STORAGE_VERSION = 1
MOST_UNDOS = 10
_SAVE_DELAY_S = 1
_COPIES: "HassKey[Copies]" = HassKey(STORAGE_KEY)


def _nothing() -> Backup:
    return Backup({"chains": []}, {})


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
    _restoring: bool = False

    @classmethod
    def from_stored(cls, data: Json) -> Self:
        """Read what `to_stored` gave."""
        backup = Backup.from_document(data["backup"])
        lineage = Lineage([Look(**look) for look in data["looks"]], data["next_id"])
        lineage.note(backup.config)
        undos = [Undo.from_stored(undo) for undo in data["undos"]]
        copy = cls(
            data["title"], backup, data["stamps"], lineage, undos, data["can_claim"], data["key"]
        )
        copy.told_of_better_light = data.get("told_of_better_light", False)
        return copy

    def to_stored(self) -> Json:
        """This copy as JSON."""
        return {
            "title": self.title,
            "backup": self.backup.to_document(),
            "stamps": self.stamps,
            "looks": [asdict(look) for look in self.lineage.looks],
            "next_id": self.lineage.next_id,
            "undos": [undo.to_stored() for undo in self.undos],
            "can_claim": self.can_claim,
            "key": self.key,
            **({"told_of_better_light": True} if self.told_of_better_light else {}),
        }

    @property
    def chain_names(self) -> list[str]:
        """The chains that it holds."""
        return [chain["name"] for chain in self.backup.config["chains"]]

    @property
    def loss(self) -> Undo | None:
        """The lights that the board has lost, while nothing has been removed or restored since."""
        return next((undo for undo in self.undos[:1] if undo.cause == LOSS), None)

    def note(self, config: Json) -> None:
        """Take the board's configuration. Whoever has removed a light, that can be undone."""
        present = light_ids(config)
        if (gone := light_ids(self.backup.config) - present) and not self._restoring:
            self._remember(REMOVAL, gone, Replaced(Backup(self.backup.config, {})))
        self.undos = [u for u in self.undos if u.cause == RESTORE or not u.gone <= present]
        self.backup = replace(self.backup, config=config)
        self.lineage.note(config)

    def set_aside(self, cause: str, config: Json) -> None:
        """The board has started afresh with this configuration. Keep what it had, to undo that."""
        if gone := light_ids(self.backup.config) - light_ids(config):
            self._remember(cause, gone, Replaced(self.backup))
        self.backup = replace(self.backup, config=config)

    async def async_restore(self, client: Client, backup: Backup, *, rewired: bool = False) -> None:
        """Put a set-up on a board, so that each entity id keeps its LEDs."""
        config = self.lineage.renumbered(backup.config, rewired=rewired)
        self._restoring = True
        try:
            replaced = await replace(backup, config=config).restore(client, renumber=False)
        finally:
            self._restoring = False
        before, now = replaced.before, client.snapshot.config
        changed = before.config | {"next_id": 0} != now | {"next_id": 0}
        if (changed and before.config["chains"]) or before.patterns or before.extras:
            self._remember(RESTORE, light_ids(before.config) - light_ids(now), replaced)

    async def async_undo(self, client: Client, undo: Undo) -> None:
        """Take a step back. If other lights must go for it, that can be undone in turn."""
        others = [each for each in self.undos if each is not undo]
        await self.async_restore(client, undo.applied_to(client.snapshot.config))
        self.undos = [u for u in self.undos if u in others or (u is not undo and u.gone)]
        await undo.replaced.delete_added(client)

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
        self._is_newer = False

    async def async_load(self) -> None:
        """What cannot be read is left as it is, and keeps no light from working."""
        try:
            stored = await self._store.async_load() or {}
        except UnsupportedStorageVersionError:
            LOGGER.warning("%s is from a newer release, and is left untouched", STORAGE_KEY)
            self._is_newer = True
            return
        for board_id, data in stored.items():
            try:
                self.by_board[board_id] = Copy.from_stored(data)
            except (KeyError, TypeError, ValueError) as error:
                LOGGER.warning("The copy of board %s cannot be read: %r", board_id, error)
                self._unreadable[board_id] = data

    def of(self, board_id: str) -> Copy:
        """A board's copy, which is empty at first."""
        return self.by_board.setdefault(board_id, Copy())

    @callback
    def async_save_soon(self) -> None:
        """Call after any change of a copy."""
        if not self._is_newer:
            self._store.async_delay_save(self._to_stored, _SAVE_DELAY_S)

    def _to_stored(self) -> Json:
        return self._unreadable | {board: copy.to_stored() for board, copy in self.by_board.items()}


@singleton(_COPIES, async_=True)
async def async_get_copies(hass: HomeAssistant) -> Copies:
    """The copies, which are read once."""
    copies = Copies(hass)
    await copies.async_load()
    await copies.looks.async_load()
    return copies
