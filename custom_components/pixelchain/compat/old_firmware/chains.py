"""A chain on older firmware, which knows no presets, and leaves several rules to its client."""

import asyncio
from dataclasses import replace
from typing import Any, cast

from ...api import Chain, Client, Look, Snapshot
from ...api.looks import PICTURE, TUNING, Change, Fields, SetFields, as_field, scaled
from ...api.reading import Json
from .colors import nearest_color

_BASICS = frozenset({"brightness", "color", "effect"})
_AFTER_ONE_SHOT: dict[str | None, Json] = {"sunrise": {"color": 5500}, "sunset": {}}
_Parts = dict[int, Json]


class OldChain:
    """It keeps what such a board does not: the presets that were chosen, and when fades end."""

    def __init__(self, client: Client, chain_id: int) -> None:
        """Start with nothing kept."""
        self.client, self._id = client, chain_id
        self._presets: dict[int, str | None] = {}
        self._fade_ends_s: dict[int, float] = {}

    @property
    def _snapshot(self) -> Snapshot:
        return self.client.snapshot

    @property
    def chain(self) -> Chain:
        """As it is now."""
        return self._snapshot.chains[self._id]

    def brightest_part(self) -> Look | None:
        """The brightest lit one."""
        lit = [look for look in self._snapshot.seen_parts_of(self.chain).values() if look.on]
        return max(lit, key=lambda look: look.brightness, default=None)

    def runs_across(self, segment_id: int) -> bool:
        """A segment shows its share of the chain's effect while it has that and its colour."""
        parts = self._snapshot.parts_of(self.chain)
        own, segment = parts[self._id], parts[segment_id]
        shared = (own.effect, own.color) == (segment.effect, segment.color)
        return own.on and segment.on and shared and segment.effect not in (None, PICTURE)

    def preset_of(self, light_id: int) -> str | None:
        """The one that was chosen last, while the light is as it left it but for its brightness."""
        name, state = self._presets.get(light_id), self._snapshot.lights[light_id]
        if name not in self._snapshot.library.of("preset") or state.mixed:
            return None
        fields: Json = dict(self.suited({"preset": name}), brightness=state.brightness)
        shown = vars(state) | {"color": as_field(state.color)}
        return name if all(shown[key] == value for key, value in fields.items()) else None

    def suited(self, given: Fields) -> Fields:
        """With a preset spelt out, and with a colour and a palette that the chip has."""
        fields: Json = {key: value for key, value in given.items() if key != "across"}
        if preset := self._snapshot.library.of("preset").get(fields.pop("preset", "")):
            fields = preset.fields | fields
        if "color" in fields:
            fields["color"] = nearest_color(fields["color"], self.chain.chip)
        if fields.get("palette", "auto") not in self._snapshot.palettes_of(self.chain):
            fields["palette"] = "auto"
        return cast(Fields, fields)

    async def async_make(self, change: Change) -> None:
        """Send the commands that come nearest to a change."""
        change = self._without_spared(change)
        for light_id, fields in [(self._id, change.whole), *change.parts.items()]:
            if fields.keys() & {"preset", "effect"}:
                self._presets[light_id] = fields.get("preset")
        has_parts = "parts" in self.client.description.features
        for light_id, command in self._commands_for(self._carried(change), has_parts):
            await self.client.set(
                light_id, **(command if has_parts else self._fading_on(light_id, command))
            )

    def _without_spared(self, change: Change) -> Change:
        """The chain's other parts get its fields one by one. Only segments can flash alone."""
        if not change.spared:
            return change
        seen = self._snapshot.seen_parts_of(self.chain)
        parts = [each for each in seen if each not in change.spared]
        if "flash" in change.timing:
            parts = [each for each in parts if each != self._id]
        elif change.whole.keys() - {"on"}:
            parts = [each for each in parts if seen[each].on] or parts
        return Change(parts=dict.fromkeys(parts, change.whole) | change.parts, timing=change.timing)

    def _carried(self, change: Change) -> Change:
        """An effect runs across only while the chain's own part has it too."""
        told = {each: f["across"] for each, f in change.parts.items() if "across" in f}
        parts = {each: kept for each, f in change.parts.items() if (kept := self.suited(f))}
        if told and self._id not in parts and self.chain.is_covered(change.parts):
            carrier: Fields = {"on": False}
            if across := [each for each in told if told[each] and each in self._snapshot.lights]:
                now = self._snapshot.lights[across[0]]
                carrier = {"on": True, "effect": now.effect, "color": as_field(now.color)}
                carrier |= parts.get(across[0], {})
            parts = {self._id: carrier} | parts
        return replace(change, whole=self.suited(change.whole), parts=parts)

    def _commands_for(self, change: Change, has_parts: bool) -> list[tuple[int, SetFields]]:
        chain, lights = self.chain, self._snapshot.lights
        if "flash" in change.timing or chain.id not in lights:
            return change.one_by_one(chain.id)
        whole: Json = dict(change.whole)
        parts: _Parts = {each: dict(fields) for each, fields in change.parts.items()}
        tuning = {name: whole[name] for name in TUNING if name in whole}
        if tuning and whole.keys() <= {"on", *TUNING} and lights[chain.id].on:
            whole = tuning  # No bare turn-on.
        for each, steady in self.steadying(_change(change, whole, parts)).items():
            parts[each] = parts.get(each, {}) | steady
        if lights[chain.id].mixed and tuning:  # Its segments may each run the effect by themselves.
            parts |= {each.id: tuning | parts.get(each.id, {}) for each in chain.segments}
        if whole or parts.keys() & lights.keys():  # A chain that is too large runs in part.
            parts = {each: fields for each, fields in parts.items() if each in lights}
        lit_only = bool(chain.segments and _BASICS & whole.keys() and not change.every_part)
        if not has_parts:
            if lit_only and (shares := self._shares(whole)):
                parts = shares | {each: shares.get(each, {}) | parts[each] for each in parts}
                whole = {}
            return _change(change, whole, parts).one_by_one(chain.id)
        # To the board, a part that is fading out is off already, and its fade would run on.
        dark = {each: look for each, look in self._snapshot.parts_of(chain).items() if not look.on}
        for each in dark.keys() & parts.keys():
            if parts[each].get("on") is False:
                parts[each]["brightness"] = dark[each].brightness
        command: Any = {"keep_fades": not (dark and whole.get("on") is False)}
        if not whole and len(parts) == 1:
            [(light_id, alone)] = _change(change, whole, parts).one_by_one(chain.id)
            return [(light_id, command | alone)]
        if lit_only:
            command["lit_only"] = True
        if parts:
            command["parts"] = [{"light": each, **fields} for each, fields in parts.items()]
        return [(chain.id, command | whole | change.timing)]

    def steadying(self, change: Change) -> dict[int, Fields]:
        """A steady light for each part in which a change would start a sunrise or sunset again."""
        return {
            each: cast(Fields, {"effect": None} | _AFTER_ONE_SHOT[look.effect])
            for each, look, fields in self._snapshot.lit_by(change, self.chain)
            if not look.on and not fields.keys() & {"color", "effect"}
            if look.effect in _AFTER_ONE_SHOT
        }

    def _shares(self, whole: Json) -> _Parts:
        """What `lit_only` would do to each part. Nothing if a plain command does the same."""
        chain, snapshot = self.chain, self._snapshot
        parts, seen = snapshot.parts_of(chain), snapshot.seen_parts_of(chain)
        lit = {each: look for each, look in seen.items() if look.on} or seen
        basics = {(look.on, look.brightness, look.color, look.effect) for look in seen.values()}
        state = snapshot.lights[chain.id]
        if len(basics) == 1 and not state.mixed:
            return {}
        brightest = max(look.brightness for look in lit.values())
        if chain.is_covered(parts) and (parts[chain.id].on or whole.get("effect") or lit is seen):
            lit = {chain.id: parts[chain.id]} | lit  # It carries an effect across the segments.
        look = {name: value for name, value in whole.items() if name not in TUNING}
        if look.get("effect"):  # Parts share an effect only if they have one colour.
            shown = (state.mixed and self.brightest_part()) or state
            look.setdefault("color", as_field(shown.color))
        shares = {each: dict(look) for each in lit}
        if "brightness" in whole:
            for each, part in lit.items():
                shares[each]["brightness"] = scaled(part.brightness, whole["brightness"], brightest)
        if tuning := {name: value for name, value in whole.items() if name in TUNING}:
            shares[chain.id] = shares.get(chain.id, {}) | tuning
        return shares

    def _fading_on(self, light_id: int, command: SetFields) -> SetFields:
        """Firmware 0.1 ends a fade at any command. Give one that should not what time is left."""
        now_s = asyncio.get_running_loop().time()
        left_ms = round((self._fade_ends_s.get(light_id, now_s) - now_s) * 1000)
        is_on = (state := self._snapshot.lights.get(light_id)) and state.on
        if "flash" in command or "on" not in command:
            return command
        if left_ms > 0 and "brightness" not in command and command["on"] and is_on:
            return command | {"transition_ms": max(left_ms, command.get("transition_ms", 0))}
        whole = light_id == self._id and "keep_segments" not in command
        dims = "brightness" in command or command["on"] != is_on
        for each in [light_id, *(segment.id for segment in self.chain.segments if whole)]:
            self._fade_ends_s[each] = now_s + dims * command.get("transition_ms", 0) / 1000
        return command


def _change(like: Change, whole: Json, parts: _Parts) -> Change:
    return replace(like, whole=cast(Fields, whole), parts=cast(dict[int, Fields], parts))
