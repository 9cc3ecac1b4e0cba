"""The steps of a restore. They are worked out first, so that they can be shown and taken back."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractAsyncContextManager, nullcontext, suppress
from copy import deepcopy
from dataclasses import dataclass, field

from .backup_checks import fits_one_message, place_of
from .backup_marks import MarkChanges
from .client import Client
from .errors import PixelChainError, RefusedError
from .fixed_address import FEATURE as ADDRESS_FEATURE
from .fixed_address import SETTING as ADDRESS
from .library import MOST_OF_A_KIND, word
from .reading import Json
from .saved_items import KINDS, Kind

MOST_PATTERNS = 32
_DAMAGED = ("pattern_damaged", "unknown_saved")


@dataclass(frozen=True)
class ItemChange:
    """A saved item that is added, replaced or deleted. A damaged one has no `old`."""

    kind: Kind
    name: str
    old: Json | None
    new: Json | None


def _names(client: Client, kind: Kind) -> list[str]:
    return list(kind.stamps(client) or ())


def _key(kind: Kind, name: str) -> str:
    """What two names of one item have in common."""
    return name.lower() if kind.key == "patterns" else word(name)


def _name_on_board(client: Client, kind: Kind, name: str) -> str | None:
    return next((n for n in _names(client, kind) if _key(kind, n) == _key(kind, name)), None)


async def _fetch(client: Client, kind: Kind, name: str) -> Json | None:
    try:
        return await kind.fetch(client, name)
    except RefusedError as error:
        if error.code not in _DAMAGED:
            raise
    return None


def _making_way(
    client: Client, kind: Kind, wanted: Mapping[str, Mapping[str, Json]], unwanted: Collection[str]
) -> list[str]:
    """The board's items that must go: for a name in the one list of effects, or for a place."""
    own = {_key(kind, name) for name in wanted[kind.key]}
    rivals = [key for key in wanted if key != kind.key and "palettes" not in (key, kind.key)]
    taken = {word(name) for key in rivals for name in wanted[key]}
    gone = {_key(kind, name) for name in unwanted}
    others = [name for name in _names(client, kind) if _key(kind, name) not in own]
    staying = [name for name in others if word(name) not in taken and _key(kind, name) not in gone]
    if (places := (MOST_PATTERNS if kind.key == "patterns" else MOST_OF_A_KIND) - len(own)) >= 0:
        staying = staying[:places]
    return [name for name in others if name not in staying]


async def item_changes(
    client: Client,
    wanted: Mapping[str, Mapping[str, Json]],
    unwanted: Mapping[str, Collection[str]],
) -> list[ItemChange]:
    """What gives a board these items, and rids it of those. Both are by their kind's key."""
    changes = [
        ItemChange(kind, name, await _fetch(client, kind, name), None)
        for kind in reversed(KINDS)
        for name in _making_way(client, kind, wanted, unwanted.get(kind.key, ()))
    ]
    for kind in KINDS:
        for name, item in wanted[kind.key].items():
            there = _name_on_board(client, kind, name)
            old = await _fetch(client, kind, there) if there else None
            if old != item | {"name": there}:  # A board keeps its own spelling.
                changes.append(ItemChange(kind, name, old, item))
    return changes


async def _put(client: Client, change: ItemChange, item: Json | None) -> None:
    try:
        if item is not None:
            await change.kind.send(client, item)
        elif name := _name_on_board(client, change.kind, change.name):
            await change.kind.delete(client, name)
    except RefusedError as error:
        error.details = {**error.details, "item": change.name}
        raise


def briefly(config: Json) -> Json:
    """Long names of many bytes a letter can outgrow a message. They then follow by themselves."""
    if fits_one_message(config):
        return config
    config = deepcopy(config)
    for chain in config["chains"]:
        for segment in chain.get("segments", ()):
            segment["name"] = f"{segment['name'][:4]} {segment.get('id')}"
    return config


def _renamings(config: Json) -> Iterator[Json]:
    for chain, brief in zip(config["chains"], briefly(config)["chains"], strict=True):
        if chain != brief:
            yield {"id": chain["id"], "segments": chain["segments"]}


async def _put_config(client: Client, config: Json) -> None:
    """Listeners hear only of the end, or they would name entities after the brief names."""
    renamings, tell = list(_renamings(config)), client.on_update

    def hold(_: object) -> None:
        pass

    if renamings:
        client.on_update = hold
    try:
        await client.put_config(briefly(config))
        for chain in renamings:
            await client.put_chain(chain)
    except RefusedError as error:
        error.details = {**await place_of(client, config, error), **error.details}
        raise
    finally:
        if client.on_update is hold:
            client.on_update = tell
            tell(client.snapshot)


def with_address(config: Json, address: object) -> Json:
    """The configuration with this fixed address, or with none."""
    others = {key: value for key, value in config.items() if key != ADDRESS}
    return others if address is None else others | {ADDRESS: address}


@dataclass
class Restore:
    """All that a restore does to one board."""

    before: Json
    config: Json
    items: list[ItemChange]
    is_taken_back: bool = False  # It was refused, and the board is as it was.
    marks: MarkChanges = field(default_factory=MarkChanges)

    async def carry_out(
        self, client: Client, around: AbstractAsyncContextManager[None] | None = None
    ) -> None:
        """If a step is refused, take back those before it. `around` ends before the board moves."""
        config = self.config
        if ADDRESS_FEATURE in client.description.features:  # A board hangs up after a new address.
            config = with_address(config, self.before.get(ADDRESS))
        async with around or nullcontext():
            await self._change(client, config)
        await self.marks.carry_out(client)
        if config != self.config:
            moved = with_address(client.snapshot.config, self.config.get(ADDRESS))
            await _put_config(client, moved)

    async def _change(self, client: Client, config: Json) -> None:
        done = 0
        try:
            for change in self.items:
                await _put(client, change, change.new)
                done += 1
            if config != self.before:
                await _put_config(client, config)
        except RefusedError:
            with suppress(PixelChainError):  # The first refusal is the one to tell of.
                await self._take_back(client, done)
            raise

    async def _take_back(self, client: Client, done: int) -> None:
        for index, change in reversed(list(enumerate(self.items[: done + 1]))):
            # A pattern for other emitters is deleted before the new one can be refused.
            if index < done or not _name_on_board(client, change.kind, change.name):
                await _put(client, change, change.old)
        self.is_taken_back = client.snapshot.config == self.before
