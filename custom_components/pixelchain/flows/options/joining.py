"""Making, changing and removing a joined light, from the lights of all controllers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from ...api import Chain, Segment
from ...api.joins import FEATURE, MOST_PARTS, new_id
from ...api.shapes import MOST_PLACES
from ...const import DOMAIN
from ...coordinator import PixelChainCoordinator
from ...errors import invalid
from ...joins.editing import Wanted, async_away, async_put
from ...lighting.joins import Join, async_get_joins, part_for
from ...texts.markup import as_text
from ...texts.wording import phrase
from ..proposal import is_connected
from . import forms
from .base import NO_FIELDS, Steps

_FEWEST_PARTS = 2
_ARRANGEMENTS = ("in_line", "from_corner", "rows")


@dataclass(frozen=True)
class _Offer:
    board: PixelChainCoordinator
    chain: Chain
    place: Chain | Segment
    label: str


def _key(board: PixelChainCoordinator, place: Chain | Segment) -> str:
    return f"{board.id}_{place.id}"


def _is_free(chain: Chain, place: Chain | Segment, join_id: int) -> bool:
    rivals: list[Chain | Segment] = [chain, *chain.segments] if place is chain else [chain, place]
    return all(each.join is None or each.join.id == join_id for each in rivals)


def _several(labels: Mapping[str, str], mode: selector.SelectSelectorMode) -> Any:
    options = [selector.SelectOptionDict(value=key, label=labels[key]) for key in labels]
    config = selector.SelectSelectorConfig(options=options, multiple=True, mode=mode)
    return selector.SelectSelector(config)


class JoinSteps(Steps):
    """One page picks the parts, and the next lays them out. Only that one stores anything."""

    _join_id = 0
    _is_new_join = False
    _picked: dict[str, Any]

    def join_names(self) -> dict[int, str]:
        """The joins to pick from."""
        return {n: join.name for n, join in async_get_joins(self.hass).by_id.items()}

    @property
    def _join(self) -> Join:
        if (join := async_get_joins(self.hass).by_id.get(self._join_id)) is None:
            raise AbortFlow("join_gone")
        return join

    def _offers(self) -> dict[str, _Offer]:
        entries = self.hass.config_entries.async_loaded_entries(DOMAIN)
        offers = {}
        for board in (entry.runtime_data for entry in entries):
            if not (board.last_update_success and board.client.has(FEATURE)):
                continue
            for chain, place in board.places.values():
                label = chain.name if place is chain else f"{chain.name}: {place.name}"
                label += f" ({board.config_entry.title})" if len(entries) > 1 else ""
                if _is_free(chain, place, self._join_id):
                    offers[_key(board, place)] = _Offer(board, chain, place, label)
        return offers

    def _left_out(self) -> str:
        """Why a controller's lights are not on offer."""
        entries = self.hass.config_entries.async_entries(
            DOMAIN, include_ignore=False, include_disabled=False
        )
        notes = []
        for entry in entries:
            if not is_connected(self.hass, str(entry.unique_id)):
                notes.append(phrase(self.hass, "join_away", controller=entry.title))
            elif not entry.runtime_data.client.has(FEATURE):
                notes.append(phrase(self.hass, "join_older", controller=entry.title))
        return " ".join(notes)

    async def async_step_add_join(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start with the only two lights that there are, or else with none."""
        if not self.client.has(FEATURE):
            return self.async_abort(reason="needs_update")
        self._join_id, self._is_new_join = new_id(), True
        if len(offers := self._offers()) < _FEWEST_PARTS:
            texts = {"left_out": as_text(self._left_out())}
            return self.async_abort(reason="nothing_to_join", description_placeholders=texts)
        name = forms.unused_name(self.join_names().values(), phrase(self.hass, "new_join"))
        is_pair = len({(o.board, o.chain.id) for o in offers.values()}) == len(offers) == 2
        self._picked = {"name": name, "parts": list(offers) if is_pair else []}
        return self._show_join()

    async def async_step_edit_join(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the join to change."""
        names = self.join_names()
        if user_input is None and len(names) > 1:
            return self.ask_which("edit_join", names)
        self._join_id = int(user_input["which"]) if user_input else next(iter(names), 0)
        if away := await async_away(self.hass, self._join_id):
            texts = {"name": as_text(self._join.name), "controller": as_text(away[0])}
            return self.async_abort(reason="join_part_away", description_placeholders=texts)
        members = sorted(self._join.members, key=lambda each: each.membership.row)
        parts = [_key(each.coordinator, each.place) for each in members]
        self._picked = {"name": self._join.name, "parts": parts}
        return self._show_join()

    def _show_join(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        labels = {key: offer.label for key, offer in self._offers().items()}
        fields: dict[Any, Any] = {
            vol.Required("name"): selector.TextSelector(),
            # A dropdown keeps the order in which they were picked.
            vol.Optional("parts"): _several(labels, selector.SelectSelectorMode.DROPDOWN),
        }
        if self._is_new_join:
            arrangements = forms.translated("arrangement", _ARRANGEMENTS)
            fields[vol.Required("arrangement", default=_ARRANGEMENTS[0])] = arrangements
        values = self._picked | {"parts": [key for key in self._picked["parts"] if key in labels]}
        left_out = self._left_out()
        return self.form("join", vol.Schema(fields), values, error, False, left_out=left_out)

    async def async_step_join(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the name, and the parts in their order."""
        parts = list(dict.fromkeys(user_input.get("parts", ())))
        self._picked = user_input | {"name": user_input["name"].strip(), "parts": parts}
        return await self.async_step_join_layout()

    def _checked_parts(self) -> dict[str, _Offer]:
        offers, name, keys = self._offers(), self._picked["name"], self._picked["parts"]
        others = {each.lower() for n, each in self.join_names().items() if n != self._join_id}
        if not name or name.lower() in others:
            raise invalid("join_name")
        if not _FEWEST_PARTS <= len(keys) <= MOST_PARTS:
            raise invalid("join_parts", most=MOST_PARTS)
        if not offers.keys() >= set(keys):
            raise invalid("join_part_taken")
        for each in (offers[key] for key in keys):
            if each.place is not each.chain and _key(each.board, each.chain) in keys:
                raise invalid("joined_twice", name=each.chain.name)
        return {key: offers[key] for key in keys}

    def _gap_fields(self, parts: Mapping[str, _Offer]) -> dict[str, str]:
        """A field with no translation is labelled with its own name, which can so name a part."""
        return {
            key: phrase(self.hass, "join_gap", number=number, name=offer.label)
            for number, (key, offer) in enumerate(parts.items(), 1)
            if number > 1 or (offer.place.join and offer.place.join.gap)
        }

    def _first_layout(self, parts: Mapping[str, _Offer]) -> dict[str, Any]:
        """What the parts have now, or what the arrangement means."""
        keys, arrangement = list(parts), self._picked.get("arrangement")
        own = {key: join for key in keys if (join := parts[key].place.join)}
        backwards = [key for key in own if own[key].reverse]
        gaps = self._gap_fields(parts)
        values = {field: own[key].gap if key in own else 0 for key, field in gaps.items()}
        # Rows begin at the same positions as before, so that two tiles can change places.
        members = () if self._is_new_join else self._join.members
        rows = sorted(each.membership.row for each in members)
        if arrangement == "rows" or len(set(rows)) == len(rows) > 1:
            new_rows = keys[1:]
        else:
            new_rows = [
                keys[n] for n in range(1, min(len(keys), len(rows))) if rows[n] > rows[n - 1]
            ]
        backwards = keys[:1] if arrangement == "from_corner" else backwards
        return values | {"backwards": backwards, "new_rows": new_rows}

    def _wanted(self, parts: Mapping[str, _Offer], answers: Mapping[str, Any]) -> list[Wanted]:
        wanted, row, gaps = [], 0, self._gap_fields(parts)
        for key, each in parts.items():
            row += key in answers.get("new_rows", ())
            if isinstance(gap := forms.whole(answers.get(gaps.get(key, ""), 0)), float):
                raise invalid("join_gap_not_whole")
            reverse = key in answers.get("backwards", ())
            part = part_for(each.chain, each.place, row=row, gap=gap, reverse=reverse)
            wanted.append((each.board, each.place.id, part))
        return wanted

    async def async_step_join_layout(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for directions, rows and distances, and write the join to its boards."""
        name, error = self._picked["name"], None
        try:
            parts = self._checked_parts()
        except HomeAssistantError as refusal:
            return self._show_join(refusal)
        if user_input is not None:
            try:
                await async_put(self.hass, self._join_id, name, self._wanted(parts, user_input))
            except HomeAssistantError as refusal:
                error = refusal
            if not error:
                texts = {"name": as_text(name)}
                return self.async_abort(reason="join_saved", description_placeholders=texts)
            if getattr(error.__cause__, "translation_key", None) == "invalid_name":
                return self._show_join(error)
        labels = {key: f"{n}. {offer.label}" for n, (key, offer) in enumerate(parts.items(), 1)}
        boxes = selector.SelectSelectorMode.LIST
        fields = {
            vol.Optional("backwards"): _several(labels, boxes),
            vol.Optional("new_rows"): _several(dict(list(labels.items())[1:]), boxes),
        }
        for field in self._gap_fields(parts).values():
            fields[vol.Optional(field)] = forms.number(-MOST_PLACES, MOST_PLACES)
        values = self._first_layout(parts) if user_input is None else user_input
        return self.form("join_layout", vol.Schema(fields), values, error, name=name)

    async def async_step_remove_join(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the join to remove."""
        if user_input is None:
            return self.ask_which("remove_join", self.join_names())
        self._join_id = int(user_input["which"])
        return await self.async_step_confirm_remove_join()

    async def async_step_confirm_remove_join(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Name its parts, and on confirmation set them free."""
        join, error = self._join, None
        if user_input is not None:
            try:
                await async_put(self.hass, join.id, join.name, [])
                return self.done()
            except HomeAssistantError as refusal:
                error = refusal
        parts = ", ".join(member.place.name for member in join.members)
        return self.form("confirm_remove_join", NO_FIELDS, None, error, name=join.name, parts=parts)
