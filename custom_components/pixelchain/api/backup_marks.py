"""The marks of a backup: their checks, and what a restore does about them."""

import logging
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from . import joins, shapes
from .backup_checks import BadBackupError
from .client import Client
from .errors import RefusedError
from .lineage import parts
from .marks import FEATURE, Mark
from .reading import Json
from .shapes.descriptions import is_length
from .shapes.shape import MOST_PLACES

KEY = "marks"
_MOST = 16
_LONGEST_NAME = 40
_DEFAULTS = {"count": 1, "brightness": 128, "blink": False, "joined": False}
_LOGGER = logging.getLogger(__name__)


def key_of(mark: Mark) -> str:
    """What a mark has in common with the one that it replaces."""
    return f"{mark.light} {'joined' if mark.joined else 'own'} {mark.name.strip().lower()}"


def _pixels(config: Json, light_id: int, joined: bool) -> int:
    """How many a mark can lie on. For a segment of a shape, only the board knows."""
    for chain in config["chains"]:
        for part in joins.parts_of(chain):
            if part.get("id") != light_id:
                continue
            if joined:
                join = part.get(joins.SETTING)
                return int(join["width"] * join["height"]) if join else 0
            if not (chain.get("shape") and is_length(chain["pixels"])):
                return int(part["pixels"])
            shape = shapes.shape_from(chain["shape"], chain["pixels"])
            return shape.width * shape.height if part is chain else MOST_PLACES
    return 0


def fitting(marks: Iterable[Mark], config: Json) -> list[Mark]:
    """Those that last, and lie on this configuration's lights."""
    return [m for m in marks if m.lasts and m.start + m.count <= _pixels(config, m.light, m.joined)]


def _is_between(value: object, least: int, most: int) -> bool:
    return type(value) is int and least <= value <= most


def _is_color(value: object) -> bool:
    if isinstance(value, list):
        return 3 <= len(value) <= 5 and all(_is_between(each, 0, 255) for each in value)
    return _is_between(value, 1500, 10_000)


def _is_name(value: object) -> bool:
    text = value.strip() if isinstance(value, str) else ""
    return 0 < len(text) <= _LONGEST_NAME and min(text) >= " "


def _bad_field(entry: Json, config: Json) -> str | None:
    light, joined, start = entry.get("light"), entry["joined"], entry.get("start")
    if not isinstance(light, int) or isinstance(light, bool) or not _pixels(config, light, False):
        return "light"
    pixels = _pixels(config, light, joined is True)
    good = {
        "name": _is_name(entry.get("name")),
        "joined": isinstance(joined, bool) and pixels > 0,
        "start": _is_between(start, 0, pixels - 1),
        "count": isinstance(start, int) and _is_between(entry["count"], 1, pixels - start),
        "color": _is_color(entry.get("color")),
        "brightness": _is_between(entry["brightness"], 1, 255),
        "blink": isinstance(entry["blink"], bool),
    }
    return next((name for name in good if not good[name]), None)


def check(entries: object, config: Json) -> None:
    """A board gets the marks last, when it is too late to refuse the backup."""
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise BadBackupError(f"it has bad {KEY}", "backup_field", field=KEY)
    for number, entry in enumerate(entries, 1):
        if bad := _bad_field(_DEFAULTS | entry, config):
            name = entry["name"] if _is_name(entry.get("name")) else f"#{number}"
            message = f"its mark {name} has a bad {bad}"
            raise BadBackupError(message, "backup_mark", name=name, field=bad)


def read(entries: Iterable[Json]) -> list[Mark]:
    return [Mark.from_json(_DEFAULTS | entry) for entry in entries]


def renumbered(entries: Iterable[Json], old: Json, new: Json) -> list[Json]:
    """`new` is the configuration `old` with other ids."""
    pairs = [*zip(parts(old), parts(new), strict=True)]
    ids = {was.id: now.id for (_, was), (_, now) in reversed(pairs) if was.kind != "button"}
    return [entry | {"light": ids[entry["light"]]} for entry in entries if entry["light"] in ids]


def count(marks: Iterable[Mark]) -> int:
    """As a board does: a join's mark is one, however many of its parts the board has."""
    return len({(mark.joined or -mark.light, mark.name) for mark in marks})


@dataclass(frozen=True)
class MarkChanges:
    """A restore adds its marks to those that the board has."""

    new: Sequence[Mark] = ()
    gone: Sequence[Mark] = ()
    old: Sequence[Mark] = ()  # Those that are gone, or that new ones replace.
    left_out: list[Mark] = field(default_factory=list)

    @classmethod
    def plan(
        cls, client: Client, wanted: Sequence[Mark], config: Json, unwanted: Collection[str]
    ) -> Self:
        if not client.has(FEATURE):
            return cls(left_out=list(wanted))
        there = fitting(client.snapshot.marks, config)
        gone = [mark for mark in there if key_of(mark) in unwanted]
        staying = [m for m in client.snapshot.marks if _pixels(config, m.light, m.joined)]
        after, new = {key_of(mark): mark for mark in staying if mark not in gone}, []
        for mark in fitting(wanted, config):
            if count((more := after | {key_of(mark): mark}).values()) <= _MOST:
                after = more
                new.append(mark)
        left_out, keys = [mark for mark in wanted if mark not in new], set(map(key_of, new))
        replaced = [mark for mark in there if key_of(mark) in keys]
        if replaced == new:  # Else all are set, since their order says which one shows.
            replaced = new = []
        return cls(new, gone, [m for m in there if m in gone or m in replaced], left_out)

    @property
    def added(self) -> list[str]:
        """The keys of those that replace none."""
        return sorted(set(map(key_of, self.new)) - set(map(key_of, self.old)))

    async def carry_out(self, client: Client) -> None:
        """The set-up is in place by now, and stays even if it leaves a mark no memory."""
        for mark in [*self.gone, *self.new]:
            try:
                if mark in self.new:
                    await client.mark(
                        mark.light, mark.name, mark.start, mark.color, **mark.fields()
                    )
                else:
                    await client.unmark(mark.light, mark.name, joined=mark.joined)
            except RefusedError as error:
                _LOGGER.warning("The mark %s was not restored: %s", mark.name, error)
