"""Carries WLED's presets and playlists over as saved items, and says what became of them."""

from collections import defaultdict
from contextlib import suppress

from .. import library, playlists
from ..errors import RefusedError
from ..reading import Json
from ..snapshot import Snapshot
from . import built_in
from .canvas import Canvas
from .files import BadWledFileError, Node
from .look import LeftOutError, Look
from .names import Names
from .plan import Plan
from .playlist import numbers_in, read_playlist
from .preset import Preset, read_preset
from .presets import title_of

_MOST_NAMED = 6  # In one note.
_HIGHEST_NUMBER = 250
_RESERVED = ("off", "none", "solid", "picture")
_NO_ROOM = f"a controller holds {library.MOST_OF_A_KIND} of a kind"
_ROUGH = "Only a rough stand-in for WLED's effect"
_NEAR_PALETTE = "With our nearest palette, whose colours differ"
_ONE_LOOK = "Without the looks of some segments"


def _listed(names: list[str], form: str = '"{}"') -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
    return ", ".join(form.format(name) for name in names[:_MOST_NAMED]) + more


def _called(settings: Node, saved: dict[int, Node]) -> list[int]:
    """The presets that the start, the buttons and the playlists need, in that order."""
    numbers = [settings["def.ps"].number(high=255)]
    for button in settings["hw.btn.ins"].items():
        with suppress(BadWledFileError):
            numbers += [macro.number(high=255) for macro in button["macros"].items()]
    for number in dict.fromkeys([*numbers, *saved]):
        with suppress(BadWledFileError, KeyError):
            numbers += numbers_in(saved[number]["playlist"])
    return list(dict.fromkeys(numbers))


class _Shelf:
    """The items as they grow. One replaces an item of its kind and name that the board has."""

    def __init__(self, plan: Plan, there: Snapshot) -> None:
        self.plan, self._there = plan, there
        self.items: dict[str, list[Json]] = defaultdict(list)  # By kind.
        self.remarks: dict[str, list[str]] = defaultdict(list)  # The names that each is about.
        self.renamed: dict[str, list[str]] = defaultdict(list)  # By reason.
        chips = plan.board.chips.values() if plan.board else ()
        effects = built_in.EFFECTS.union(*(c.effects for c in chips))
        holders = dict.fromkeys(effects, "a built-in effect")
        holders |= dict.fromkeys(_RESERVED, "a choice in the effect list")
        holders |= dict.fromkeys(there.patterns, "a pattern of yours")
        entries = [(k, n) for k, n in there.library.entries if k != "palette"]
        self._names = {
            kind: Names(holders | {n: f"one of your {k}s" for k, n in entries if k != kind})
            for kind in ("preset", "playlist")
        }
        palettes = built_in.PALETTES.union(*(c.palettes for c in chips))
        self._names["palette"] = Names(dict.fromkeys(palettes, "a palette"))
        # A palette of the board's may be in use, so only a preset's namesake is written over.
        for name in there.library.of("palette").keys() - there.library.of("preset").keys():
            self._names["palette"].take(name, "a palette")

    def leave_out(self, number: int, title: str, why: object) -> None:
        self.plan.unsaved_presets[number] = title, str(why)

    def name_for(self, kind: str, wanted: str) -> str:
        name = self._names[kind].free(wanted)
        held = [name for k, name in self._there.library.entries if k == kind]
        held += [name, *(item["name"] for item in self.items[kind])]
        if len(set(map(library.word, held))) > library.MOST_OF_A_KIND:
            raise LeftOutError(_NO_ROOM)
        return name

    def add(self, kind: str, name: str, **item: object) -> None:
        for each in ("palette",) if kind == "palette" else ("preset", "playlist"):
            self._names[each].take(name, f"another of WLED's {kind}s")
        self.items[kind].append({"name": name, **item})

    def palette(self, look: Look, preset: str) -> str:
        """Own colours are saved under the name of the first preset that has them."""
        if isinstance(look.palette, str):
            return look.palette
        colors = list(look.palette)
        if name := next((p["name"] for p in self.items["palette"] if p["colors"] == colors), None):
            return library.OWN + str(name)
        try:
            name = self.name_for("palette", preset)
        except LeftOutError:
            self.remark(_NEAR_PALETTE, preset)
            return "color"
        self.add("palette", name, colors=colors)
        return library.OWN + name

    def remark(self, words: str, name: str) -> None:
        if name not in self.remarks[words]:
            self.remarks[words].append(name)

    def number(self, kind: str, number: int, title: str, name: str) -> None:
        """Call it before the item is added, which takes its name."""
        self.plan.preset_names[number] = name
        if name != title:
            self.renamed[self._names[kind].objection(title)].append(f'"{title}" is now "{name}"')


def _fields(look: Look, name: str, shelf: _Shelf) -> Json:
    """In the order of a part's values."""
    return {
        "brightness": look.brightness,
        "color": look.color if isinstance(look.color, int) else list(look.color),
        "effect": look.effect,
        "palette": shelf.palette(look, name),
        "speed": look.speed,
        "intensity": look.intensity,
    }


def _save_preset(preset: Preset, name: str, shelf: _Shelf) -> None:
    fields = _fields(preset.look, name, shelf)
    parts = [
        [
            part.start,
            part.pixels,
            part.look.on,
            *_fields(part.look, name, shelf).values(),
            part.across,
        ]
        for part in preset.parts
    ]
    try:
        library.pack(fields | {"parts": parts})
    except RefusedError:  # It is too long for a board.
        parts, preset.lost_looks = [], True
    shelf.add("preset", name, fields=fields | ({"parts": parts} if parts else {}))
    for applies, words in (
        (any(look.is_rough for look in preset.looks), _ROUGH),
        (any(look.has_near_palette for look in preset.looks), _NEAR_PALETTE),
        (preset.lost_looks, _ONE_LOOK),
    ):
        if applies:
            shelf.remark(words, name)


def _carry_presets(settings: Node, saved: dict[int, Node], canvas: Canvas, shelf: _Shelf) -> None:
    called = _called(settings, saved)
    boot = saved.get(called[0], Node(None, "presets.json"))
    with suppress(BadWledFileError, IndexError):
        boot = saved.get(numbers_in(boot["playlist"])[0], boot)
    read = {}
    for number, given in saved.items():
        try:
            if not given["playlist"]:
                read[number] = read_preset(given, boot, settings, canvas, shelf.plan)
        except (LeftOutError, BadWledFileError) as error:
            shelf.leave_out(number, title_of(number, given), error)
    # Where not all fit, those that are called come first, and then those that look alike.
    others = sorted(read.keys() - called, key=lambda number: (read[number].look.is_rough, number))
    for number in [each for each in called if each in read] + others:
        title = title_of(number, saved[number])
        try:
            name = shelf.name_for("preset", title)
        except LeftOutError as error:
            shelf.leave_out(number, title, error)
            continue
        shelf.number("preset", number, title, name)
        _save_preset(read[number], name, shelf)


def _at_boot(name: str, playlist: Json, plan: Plan) -> str:
    """A board has no boot preset. It starts with the look that it last had."""
    note = (
        f'The playlist "{name}" does not start at boot by itself here. Choose it once in the '
        "light's effect list, and the board returns to it after a power cut"
    )
    if any(chain["power_on"] == "off" for chain in plan.chains):
        note += ", once the light is turned on"
    if not playlist["repeat"]:
        note += ". It does not repeat, so after its end the board returns to its last step instead"
    return f"{note}."


def _carry_playlists(settings: Node, saved: dict[int, Node], shelf: _Shelf) -> None:
    presets, usual_fade = dict(shelf.plan.preset_names), settings["light.tr.dur"].number(7)

    def title_at(number: int) -> str:
        return title_of(number, saved.get(number, Node(None, "presets.json")))

    for number, given in saved.items():
        if not given["playlist"]:
            continue
        title = title_of(number, given)
        try:
            if not shelf.plan.has(playlists.FEATURE):
                raise LeftOutError("playlists need newer firmware")
            playlist, losses = read_playlist(given["playlist"], presets, usual_fade, title_at)
            name = shelf.name_for("playlist", title)
        except (LeftOutError, BadWledFileError) as error:
            shelf.leave_out(number, title, error)
            continue
        shelf.number("playlist", number, title, name)
        shelf.add("playlist", name, playlist=playlist)
        shelf.plan.notes += [f'The playlist "{name}" {loss}.' for loss in losses]
        if number == settings["def.ps"].number(high=255):
            shelf.plan.notes.append(_at_boot(name, playlist, shelf.plan))


def carry_saved(settings: Node, presets: Node, canvas: Canvas, plan: Plan, there: Snapshot) -> Json:
    """Returns the saved items, by their keys in a backup."""
    numbered = {number: presets[str(number)] for number in range(1, _HIGHEST_NUMBER + 1)}
    saved = {n: each for n, each in numbered.items() if each.value and isinstance(each.value, dict)}
    if not saved or not plan.needs(library.FEATURE, f"The list of presets ({len(saved)})"):
        return {}
    shelf = _Shelf(plan, there)
    _carry_presets(settings, saved, canvas, shelf)
    _carry_playlists(settings, saved, shelf)
    items = {
        kind: each for kind in ("preset", "playlist", "palette") if (each := shelf.items[kind])
    }
    for kind, each in items.items():
        plan.lines.append(f"{kind.title()}s ({len(each)}): {_listed([i['name'] for i in each])}")
    plan.notes += [f"{words}: {_listed(names)}." for words, names in shelf.remarks.items()]
    plan.notes += [
        f"Renamed, since {why}: {_listed(each, '{}')}." for why, each in shelf.renamed.items()
    ]
    return {f"{kind}s": each for kind, each in items.items()}


def note_unsaved(plan: Plan) -> None:
    """Call it after the buttons, which stand in for some presets."""
    by_reason = defaultdict(list)
    for title, why in plan.unsaved_presets.values():
        by_reason[why].append(title)
    plan.notes += [f"Left out, since {why}: {_listed(each)}." for why, each in by_reason.items()]
