"""The repairs that a restart, an undo or a choice mends."""

from contextlib import suppress

import probatio as vol
from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector

from .api import PixelChainError
from .const import DOMAIN
from .coordinator import PixelChainCoordinator
from .errors import translate
from .flows.proposal import Proposal
from .health.better_light import never_chosen, switched
from .health.issues import BETTER_LIGHT, COPIES_UNREADABLE, CUT_SHORT, LOST
from .storage.copies import async_get_copies
from .texts.markup import as_text
from .texts.wording import explain


def _coordinator(hass: HomeAssistant, entry_id: object) -> PixelChainCoordinator | None:
    loaded = hass.config_entries.async_loaded_entries(DOMAIN)
    return next((entry.runtime_data for entry in loaded if entry.entry_id == entry_id), None)


class RestartFlow(ConfirmRepairFlow):
    """Restarts the controller once the user has read what happened."""

    def __init__(self, entry_id: object) -> None:
        """Remember which controller."""
        self._entry_id = entry_id

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Restart on confirmation."""
        if user_input is not None and not await self._async_restart():
            return self.async_abort(reason="cannot_connect")
        return await super().async_step_confirm(user_input)

    async def _async_restart(self) -> bool:
        if coordinator := _coordinator(self.hass, self._entry_id):
            with suppress(PixelChainError):
                await coordinator.client.restart()
                return True
        return False


class PutBackFlow(RepairsFlow):
    """Puts the chains that a board has lost back from the copy."""

    _proposal: Proposal | None = None

    def __init__(self, entry_id: object) -> None:
        """Remember which controller."""
        self._entry_id = entry_id

    async def async_step_init(self, user_input: dict[str, str] | None = None) -> RepairsFlowResult:
        """Start at the question."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Say what would change, and do it on confirmation."""
        coordinator = _coordinator(self.hass, self._entry_id)
        loss = coordinator.keeper.copy.loss if coordinator else None
        if self._proposal is None and coordinator and loss:
            self._proposal = Proposal.to_undo(coordinator, loss)
        if coordinator is None or (proposal := self._proposal) is None:
            return self.async_abort(reason="cannot_connect")
        if user_input is None:
            await proposal.async_prepare(coordinator.client)
        elif await proposal.async_submit(coordinator.client):
            coordinator.async_sync_issues()
            return self.async_create_entry(data={})
        return self.async_show_form(
            step_id="confirm",
            data_schema=vol.Schema({}),
            errors={"base": "refused"} if proposal.error else None,
            description_placeholders={
                "controller": as_text(coordinator.config_entry.title),
                "changes": proposal.preview.markdown(self.hass),
                "reason": explain(self.hass, proposal.error),
            },
        )


class KeepAsItIsFlow(ConfirmRepairFlow):
    """Accepts what a restore that was cut short has left. Its undo stays on offer."""

    def __init__(self, entry_id: object) -> None:
        """Remember which controller."""
        self._entry_id = entry_id

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Stop telling of it, on confirmation."""
        entry = self.hass.config_entries.async_get_entry(str(self._entry_id))
        if user_input is not None and entry:
            copies = await async_get_copies(self.hass)
            for undo in copies.of(str(entry.unique_id)).undos:
                undo.unfinished = False
            copies.async_save_soon()
        return await super().async_step_confirm(user_input)


class NewCopiesFlow(ConfirmRepairFlow):
    """Gives up what cannot be read in the file of copies."""

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Write the file afresh on confirmation."""
        if user_input is not None:
            await (await async_get_copies(self.hass)).async_drop_unreadable()
        return await super().async_step_confirm(user_input)


class BetterLightFlow(RepairsFlow):
    """Offers smooth dimming and true whites to the chains that were set up without them."""

    def __init__(self, entry_id: object) -> None:
        """Remember which controller."""
        self._entry_id = entry_id

    async def async_step_init(self, user_input: dict[str, str] | None = None) -> RepairsFlowResult:
        """Start at the question."""
        return await self.async_step_choose()

    async def async_step_choose(
        self, user_input: dict[str, bool] | None = None
    ) -> RepairsFlowResult:
        """Switch what is ticked. Whatever the answer, it is not asked for again."""
        if (coordinator := _coordinator(self.hass, self._entry_id)) is None:
            return self.async_abort(reason="cannot_connect")
        if user_input is None:
            return self._show(coordinator)
        if ticked := [setting for setting in user_input if user_input[setting]]:
            config = switched(coordinator.data, ticked)
            try:
                await coordinator.client.put_config(config)
            except PixelChainError as error:
                reason = {"reason": as_text(explain(self.hass, translate(error)))}
                return self.async_abort(reason="refused", description_placeholders=reason)
        coordinator.keeper.copy.told_of_better_light = True
        coordinator.keeper.copies.async_save_soon()
        return self.async_create_entry(data={})

    def _show(self, coordinator: PixelChainCoordinator) -> RepairsFlowResult:
        texts, fields = {"controller": as_text(coordinator.config_entry.title)}, {}
        # New whites change every scene's look, so they are not ticked for the user.
        for setting, is_ticked in (("dimming", True), ("whites", False)):
            chains = never_chosen(coordinator.data, setting)
            texts[f"{setting}_chains"] = as_text(", ".join(chain.name for chain in chains))
            if chains:
                fields[vol.Required(setting, default=is_ticked)] = selector.BooleanSelector()
        return self.async_show_form(
            step_id="choose", data_schema=vol.Schema(fields), description_placeholders=texts
        )


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, str | int | float | None] | None
) -> RepairsFlow:
    """Make the flow for one of our fixable repairs."""
    data = data or {}
    if issue_id == COPIES_UNREADABLE:
        return NewCopiesFlow()
    if data.get("kind") == CUT_SHORT:
        return KeepAsItIsFlow(data.get("entry_id"))
    if data.get("kind") == BETTER_LIGHT:
        return BetterLightFlow(data.get("entry_id"))
    return (PutBackFlow if data.get("kind") == LOST else RestartFlow)(data.get("entry_id"))
