"""Splitting a chain into equal segments, such as the steps of a staircase."""

from collections.abc import Mapping
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from ...api import Chain
from ...errors import invalid
from ...texts.joins import leaving_joins
from ...texts.wording import counted, phrase
from . import forms
from .base import NO_FIELDS, Steps

_FEWEST_PARTS = 2


def _lengths(chain: Chain, count: int, each: int | None) -> list[int]:
    """Without `each`, all pixels are shared out, and the first parts take those left over."""
    if (needed := count * (each or 1)) > chain.pixels:
        raise invalid("parts_too_long", count=count, needed=needed, pixels=chain.pixels)
    shortest, left_over = (each, 0) if each else divmod(chain.pixels, count)
    return [shortest + (index < left_over) for index in range(count)]


def _parts(chain: Chain, answers: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The segments to have. One that is there already, by name and pixels, keeps its id."""
    count, each = (forms.whole(answers.get(field)) for field in ("count", "pixels"))
    if isinstance(count, float) or isinstance(each, float):
        raise invalid("parts_not_whole")
    present = {(s.name.lower(), s.start, s.pixels): s.settings for s in chain.segments}
    parts, start = [], 0
    for number, pixels in enumerate(_lengths(chain, count, each), 1):
        name = f"{answers['name'].strip()} {number}".strip()
        reverse = answers["zigzag"] and number % 2 == 0
        part = {"name": name, "start": start, "pixels": pixels, "reverse": reverse}
        parts.append(present.get((name.lower(), start, pixels), {}) | part)
        start += pixels
    return parts


class SplitSteps(Steps):
    """One form, and a question if segments must make way. One command makes all the parts."""

    _split: dict[str, Any]
    _agreed_to_go: frozenset[int] = frozenset()

    def _most_parts(self, chain: Chain) -> int:
        others = (each for each in self.snapshot.chains.values() if each.id != chain.id)
        return self.board.max_segments - sum(len(each.segments) for each in others)

    def chains_to_split(self) -> dict[int, str]:
        """Those that can have more than one segment."""
        return {
            chain.id: chain.name
            for chain in self.snapshot.chains.values()
            if min(chain.pixels, self._most_parts(chain)) >= _FEWEST_PARTS
        }

    async def async_step_split(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Pick the chain to split."""
        return await self.pick("split", self.chains_to_split(), user_input, self.async_step_parts)

    async def async_step_parts(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the name and the number of the parts."""
        if user_input is None:
            self._split = {"name": phrase(self.hass, "new_part"), "count": _FEWEST_PARTS}
            return self._show_parts()
        self._split = user_input
        return await self.async_step_confirm_split()

    def _show_parts(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        chain = self.chain
        # The ranges are wide, since our own errors say more than the selectors' do.
        schema = vol.Schema(
            {
                vol.Required("name"): selector.TextSelector(),
                vol.Required("count"): forms.number(_FEWEST_PARTS, self.board.max_pixels),
                vol.Optional("pixels"): forms.number(1, self.board.max_pixels),
                vol.Required("zigzag", default=False): bool,
            }
        )
        return self.form(
            "parts",
            schema,
            self._split,
            error,
            last_step=not chain.segments,
            chain=chain.name,
            pixels=counted(self.hass, "pixels", chain.pixels),
            room=self.room("room_for_segments"),
        )

    async def async_step_confirm_split(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Make the parts, once the user has seen the name of each segment that goes."""
        chain = self.chain
        try:
            parts = _parts(chain, self._split)
        except HomeAssistantError as refusal:
            return self._show_parts(refusal)
        if len(parts) > (most := self._most_parts(chain)):
            in_all = self.board.max_segments
            return self._show_parts(invalid("too_many_parts", most=most, in_all=in_all))
        staying = {part.get("id") for part in parts}
        going = {each.id: each.name for each in chain.segments if each.id not in staying}
        if not going.keys() <= self._agreed_to_go:
            self._agreed_to_go = frozenset(going)
            names = ", ".join(going.values())
            new = {"first": parts[0]["name"], "last": parts[-1]["name"]}
            new["joins"] = leaving_joins(self.hass, (s for s in chain.segments if s.id in going))
            return self.form(
                "confirm_split", NO_FIELDS, None, None, True, chain=chain.name, names=names, **new
            )
        error = await self.attempt(self.client.put_chain({"id": chain.id, "segments": parts}))
        return self._show_parts(error) if error else self.done()
