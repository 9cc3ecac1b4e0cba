"""Adding, editing and removing a segment."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from ...api import Chain
from ...texts.joins import leaving_joins
from ...texts.wording import phrase
from . import forms
from .base import NO_FIELDS, Steps


def first_gap(chain: Chain) -> dict[str, int]:
    """The first pixels that no segment has. Empty if there are none."""
    gaps = chain.ranges_of(chain.id)
    return {"start": gaps[0].start, "pixels": len(gaps[0])} if gaps else {}


class SegmentSteps(Steps):
    """`light_id` is the segment that is edited, or the chain that gets a new one."""

    def _segment_names(self) -> dict[int, str]:
        chains = self.snapshot.chains.values()
        return {s.id: f"{chain.name}: {s.name}" for chain in chains for s in chain.segments}

    async def _async_put(self, new: list[dict[str, Any]]) -> HomeAssistantError | None:
        """Replace the picked segment, if there is one, with these."""
        kept = [segment.settings for segment in self.chain.segments if segment.id != self.light_id]
        return await self.attempt(
            self.client.put_chain({"id": self.chain.id, "segments": kept + new})
        )

    async def async_step_add_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the chain to divide."""
        names = {
            chain.id: chain.name for chain in self.snapshot.chains.values() if first_gap(chain)
        }
        if not names:
            return self.async_abort(reason="no_gap")
        return await self.pick("add_segment", names, user_input, self.async_step_segment)

    async def async_step_edit_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the segment to edit."""
        return await self.pick(
            "edit_segment", self._segment_names(), user_input, self.async_step_segment
        )

    async def async_step_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the range."""
        chain, error = self.chain, None
        old = next((s.settings for s in chain.segments if s.id == self.light_id), {})
        if user_input is not None:
            new = old | {field: forms.whole(value) for field, value in user_input.items()}
            if not (error := await self._async_put([new])):
                return self.done()
        name = forms.unused_name((s.name for s in chain.segments), phrase(self.hass, "new_segment"))
        is_ring = chain.shape and chain.shape.ring
        return self.form(
            "segment",
            forms.segment(chain.pixels),
            user_input or old or {"name": name, **first_gap(chain)},
            error,
            chain=chain.name,
            last=chain.pixels - 1,
            ring=phrase(self.hass, "segment_may_wrap") + " " if is_ring else "",
            room="" if old else self.room("room_for_segments"),
        )

    async def async_step_remove_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the segment to remove."""
        confirm = self.async_step_confirm_remove_segment
        return await self.pick(
            "remove_segment", self._segment_names(), user_input, confirm, always_ask=True
        )

    async def async_step_confirm_remove_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Name the segment, and on confirmation give its pixels back to the chain."""
        chain, error = self.chain, None
        segment = next(each for each in chain.segments if each.id == self.light_id)
        if user_input is not None and not (error := await self._async_put([])):
            return self.done()
        name, joins = segment.name, leaving_joins(self.hass, [segment])
        return self.form(
            "confirm_remove_segment",
            NO_FIELDS,
            None,
            error,
            name=name,
            chain=chain.name,
            joins=joins,
        )
