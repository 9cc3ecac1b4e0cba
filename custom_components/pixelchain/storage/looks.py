"""The last look of each light, and the pictures that looks name. A board keeps only its present ones.

It is a file apart from the copies, since it changes all day.
"""

from base64 import b64decode, b64encode
from collections.abc import AsyncIterator, Container
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Self

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.storage import Store

from ..api import Chain, Client, Look, PixelChainError, Snapshot, looks, pictures
from ..api.marks import FEATURE as MARKS_FEATURE
from ..api.marks import Mark
from ..api.reading import Json
from ..const import DOMAIN, LOGGER

STORAGE_KEY = f"{DOMAIN}.looks"
STORAGE_VERSION = 1
RECENT_PICTURES = 20  # Beside those that a scene or a chain has.
# What reading a file of another shape or version can raise.
UNREADABLE = (
    AttributeError,
    HomeAssistantError,
    LookupError,
    NotImplementedError,
    PixelChainError,
    TypeError,
    ValueError,
)
_LOOK_DELAY_S = 300
_PICTURE_DELAY_S = 10


@dataclass
class _Board:
    """By the ids of its lights, which are never used twice. So removed ones can stay."""

    looks: dict[int, Look] = field(default_factory=dict)
    stamps: dict[int, int | None] = field(default_factory=dict)
    marks: tuple[Mark, ...] = ()  # Those that last, the newest last.

    def copy(self) -> Self:
        return replace(self, looks=dict(self.looks), stamps=dict(self.stamps))

    @classmethod
    def from_stored(cls, data: Json) -> Self:
        return cls(
            {int(each): Look.from_json(look) for each, look in data["looks"].items()},
            {int(each): stamp for each, stamp in data["pictures"].items()},
            tuple(map(Mark.from_json, data.get("marks", ()))),
        )

    def to_stored(self) -> Json:
        return {
            "looks": {str(each): look.to_json() for each, look in self.looks.items()},
            "pictures": {str(each): stamp for each, stamp in self.stamps.items()},
            **({"marks": [mark.to_json() for mark in self.marks]} if self.marks else {}),
        }


class Looks:
    """Those of every board."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none."""
        self._boards: dict[str, _Board] = {}
        self._pictures: dict[
            tuple[str, int], bytes
        ] = {}  # By emitters and stamp, the oldest first.
        self._store: Store[Json] = Store(hass, STORAGE_VERSION, STORAGE_KEY, atomic_writes=True)
        self._pending_delay_s: int | None = None
        self._is_newer = False

    async def async_load(self) -> None:
        """A file that cannot be read keeps no light from working."""
        try:
            stored = await self._store.async_load() or {"pictures": [], "boards": {}}
            for each in stored["pictures"]:
                values = b64decode(each["values"])
                self._pictures[each["emitters"], looks.stamp_of(values)] = values
            self._boards = {name: _Board.from_stored(b) for name, b in stored["boards"].items()}
        except UnsupportedStorageVersionError:
            LOGGER.warning("%s is from a newer release, and is left untouched", STORAGE_KEY)
            self._is_newer = True
        except UNREADABLE as error:
            LOGGER.warning("%s cannot be read: %r", STORAGE_KEY, error)

    @callback
    def async_note(self, board_id: str, snapshot: Snapshot) -> None:
        """Take in what a board has confirmed."""
        board = self._boards.setdefault(board_id, _Board())
        before = board.copy()
        for chain in snapshot.chains.values():
            if (state := snapshot.lights.get(chain.id)) and not state.streaming:
                board.looks |= snapshot.parts_of(chain)
                board.stamps[chain.id] = state.picture
        # A removed light's stay for an undo, and in their places, since the newer of two wins.
        places = snapshot.places()
        present = [mark for mark in snapshot.marks if mark.lasts]
        if present != [mark for mark in board.marks if mark.light in places]:
            board.marks = (*(m for m in board.marks if m.light not in places), *present)
        if board != before:
            self._async_save_within(_LOOK_DELAY_S)

    def marks(self, board_id: str) -> tuple[Mark, ...]:
        """Those that last, with those of removed lights."""
        return self._boards.get(board_id, _Board()).marks

    def picture(self, chain: Chain, stamp: int | None) -> bytes | None:
        """The values of a picture that was kept, if it suits the chain."""
        return None if stamp is None else self._pictures.get((chain.chip.emitters, stamp))

    @callback
    def async_keep_picture(self, chain: Chain, values: bytes, in_scenes: Container[int]) -> None:
        """Older pictures go, unless something needs them."""
        self._pictures[chain.chip.emitters, looks.stamp_of(values)] = values
        of_chains = {stamp for board in self._boards.values() for stamp in board.stamps.values()}
        spare = [k for k in self._pictures if k[1] not in in_scenes and k[1] not in of_chains]
        for key in spare[:-RECENT_PICTURES]:
            del self._pictures[key]
        self._async_save_within(_PICTURE_DELAY_S)

    def move(self, old_id: str, new_id: str) -> None:
        """A new board has taken over."""
        self._boards[new_id] = self._boards.pop(old_id, _Board())
        self._async_save_within(_PICTURE_DELAY_S)

    @asynccontextmanager
    async def bringing_back(
        self, board_id: str, client: Client, *, every_light: bool = False
    ) -> AsyncIterator[None]:
        """Lights that return to the board inside this get the looks and marks that they had last."""
        board = self._boards.get(board_id, _Board())
        kept = board.copy()
        there = set() if every_light else set(client.snapshot.lights)
        yield
        if looks.FEATURE in client.description.features:
            for chain in list(client.snapshot.chains.values()):
                with suppress(PixelChainError):  # The set-up is back, and that is what counts.
                    await self._async_show(client, chain, kept, there)
        for mark in kept.marks if client.has(MARKS_FEATURE) else ():
            if mark.light in client.snapshot.lights and mark.light not in there:
                with suppress(PixelChainError):  # Its light may be shorter, or the board smaller.
                    await client.mark(
                        mark.light, mark.name, mark.start, mark.color, **mark.fields()
                    )

    async def _async_show(
        self, client: Client, chain: Chain, kept: _Board, there: set[int]
    ) -> None:
        if chain.id not in client.snapshot.lights:
            return
        parts = client.snapshot.parts_of(chain)
        if chain.id not in there and (picture := self.picture(chain, kept.stamps.get(chain.id))):
            with suppress(PixelChainError):  # A smaller board may lack the room.
                await pictures.put_back(client, chain, dict.fromkeys(parts, picture))
        for each in [each for each in parts if each in kept.looks and each not in there]:
            look = client.snapshot.fitted(kept.looks[each], chain).exactly()
            await client.set(chain.id, parts=[{"light": each, **look}], nearest=True)

    def _async_save_within(self, delay_s: int) -> None:
        """Each call to the store would put its save off again."""
        if not self._is_newer and delay_s < (self._pending_delay_s or delay_s + 1):
            self._pending_delay_s = delay_s
            self._store.async_delay_save(self._to_stored, delay_s)

    def _to_stored(self) -> Json:
        self._pending_delay_s = None
        return {
            "boards": {name: board.to_stored() for name, board in self._boards.items()},
            "pictures": [
                {"emitters": emitters, "values": b64encode(values).decode()}
                for (emitters, _), values in self._pictures.items()
            ],
        }
