"""Adding, editing and removing a segment."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from . import forms
from .base import Steps


class SegmentSteps(Steps):
    """`light_id` is the segment that is edited, or the chain that gets a new one."""

    def _segment_names(self) -> dict[int, str]:
        chains = self.snapshot.chains.values()
        return {s.id: f"{chain.name}: {s.name}" for chain in chains for s in chain.segments}

    async def _async_put(self, new: list[dict[str, Any]]) -> HomeAssistantError | None:
        """Replace the picked segment, if there is one, with these."""
        kept = [segment.settings for segment in self.chain.segments if segment.id != self.light_id]
        return await self.attempt("put_chain", chain={"id": self.chain.id, "segments": kept + new})

    async def async_step_add_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the chain to divide."""
        return await self.pick(
            "add_segment", self.chain_names(), user_input, self.async_step_segment
        )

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
        free = max((s.start + s.pixels for s in chain.segments), default=0) % chain.pixels
        values = user_input or old or {"start": free, "pixels": chain.pixels - free}
        schema = forms.segment(chain.pixels)
        return self.form("segment", schema, values, error, chain=chain.name, last=chain.pixels - 1)

    async def async_step_remove_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Remove a segment. Its pixels go back to the chain."""
        error = None
        if user_input is not None:
            self.light_id = int(user_input["which"])
            if not (error := await self._async_put([])):
                return self.done()
        return self.form("remove_segment", forms.picker(self._segment_names()), user_input, error)
