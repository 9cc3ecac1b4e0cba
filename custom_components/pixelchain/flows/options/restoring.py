"""Backups, restoring, and undoing. Each says what would change before it does."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ...api import Description, Snapshot
from ...api.backup import Backup, BadBackupError
from ...api.wled import Conversion, convert, is_wled_file
from ...errors import translated_errors
from ...storage.undo import BACKUP, IMPORT, Undo
from ...texts.wording import bullets, phrase
from ...web.backup_file import CONF_FILE, JSON_FILE, async_download_path, async_read_upload
from ..proposal import Proposal
from ..rewiring import Rewiring
from . import forms
from .base import NO_FIELDS, Markdown, Steps

_UPLOAD = vol.Schema({vol.Required(CONF_FILE): JSON_FILE})
_CONF_PRESETS = "presets"
_CONF_LEDMAP = "ledmap"
_WLED_UPLOAD = _UPLOAD.extend(
    {vol.Optional(_CONF_PRESETS): JSON_FILE, vol.Optional(_CONF_LEDMAP): JSON_FILE}
)


def _read(
    step_id: str, files: dict[str, bytes], board: Description, there: Snapshot
) -> Backup | Conversion:
    content = files[CONF_FILE]
    try:
        return Backup.from_bytes(content)
    except BadBackupError:
        if step_id == "restore" and not is_wled_file(content):
            raise
    presets, ledmap = files.get(_CONF_PRESETS), files.get(_CONF_LEDMAP)
    return convert(content, presets, board, ledmap=ledmap, there=there)


class RestoreSteps(Steps):
    """A file is read first, and sent only once its result has been shown."""

    _proposal: Proposal
    _review: tuple[str, dict[str, object]]  # The form that shows it, and that form's other texts.
    _upload: tuple[str, vol.Schema] | None = None  # The form that a refused file goes back to.
    _undos: list[Undo]

    def download_link(self) -> dict[str, str]:
        """A Markdown link would be followed inside the front end, which has no such page."""
        path = async_download_path(self.hass, self.config_entry)
        return {"link_start": f'<a href="{path}" target="_blank">', "link_end": "</a>"}

    async def async_step_backup(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Offer the download."""
        return self.async_abort(
            reason="backup_ready", description_placeholders=self.download_link()
        )

    async def async_step_restore(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take a backup."""
        return await self._async_take("restore", _UPLOAD, user_input)

    async def async_step_from_wled(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take WLED's files."""
        return await self._async_take("from_wled", _WLED_UPLOAD, user_input)

    async def _async_take(
        self, step_id: str, schema: vol.Schema, uploads: dict[str, Any] | None
    ) -> ConfigFlowResult:
        """Either form takes either kind of file."""
        self._upload = step_id, schema
        if uploads is None:
            return self.form(step_id, schema, last_step=False)
        try:
            files = {field: await async_read_upload(self.hass, uploads[field]) for field in uploads}
            with translated_errors():
                read = await self.hass.async_add_executor_job(
                    _read, step_id, files, self.board, self.client.snapshot
                )
        except HomeAssistantError as error:
            return self.form(step_id, schema, None, error, False)
        if isinstance(read, Backup):
            backup, self._review = read, ("confirm_restore", {})
        else:
            notes = Markdown(bullets(read.notes or [phrase(self.hass, "nothing")]))
            texts: dict[str, object] = {"carried": Markdown(bullets(read.carried)), "notes": notes}
            backup, self._review = read.backup, ("confirm_wled", texts)
        deed = BACKUP if isinstance(read, Backup) else IMPORT
        self._proposal = Proposal.to_restore(self.coordinator, backup, Rewiring(), deed)
        return await self.async_step_confirm_restore()

    async def async_step_confirm_restore(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say what would change, and do just that on confirmation."""
        proposal, (step_id, texts) = self._proposal, self._review
        if user_input is None:
            await proposal.async_prepare(self.client)
        else:
            is_done = await proposal.async_submit(self.client)
            self.coordinator.async_sync_issues()
            if is_done:
                return self.done()
        if question := proposal.question:
            return self.form("rewire", question.schema, None, None, False, **question.texts)
        if self._upload and proposal.is_hopeless:
            return self.form(*self._upload, None, proposal.error, False)
        # What comes from WLED has a list of its own.
        changes = proposal.preview.markdown(self.hass, with_comes=step_id != "confirm_wled")
        error = proposal.error
        return self.form(step_id, NO_FIELDS, None, error, True, changes=Markdown(changes), **texts)

    async_step_confirm_wled = async_step_confirm_undo = async_step_confirm_restore

    async def async_step_rewire(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Take the pin that stands in for one that this model lacks."""
        if user_input is not None:
            self._proposal.answer(user_input)
        return await self.async_step_confirm_restore()

    async def async_step_undo(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Pick the step to take back."""
        if user_input is None:
            self._undos = list(self.coordinator.keeper.copy.undos)
        if not self._undos:
            return self.async_abort(reason="gone")
        if user_input is None and len(self._undos) > 1:
            labels = {index: self._label(undo) for index, undo in enumerate(self._undos)}
            return self.form("undo", forms.picker(labels), last_step=False)
        undo = self._undos[int(user_input["which"]) if user_input else 0]
        self._proposal = Proposal.to_undo(self.coordinator, undo, Rewiring())
        self._review = "confirm_undo", {"step": self._label(undo)}
        return await self.async_step_confirm_restore()

    def _label(self, undo: Undo) -> str:
        time = f"{dt_util.as_local(undo.time):%Y-%m-%d %H:%M}"
        key = "undo_unfinished" if undo.unfinished else f"undo_{undo.deed or undo.cause}"
        return phrase(self.hass, key, time=time, names=", ".join(undo.names))
