"""Backups, restoring, and undoing. Each says what would change before it does."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ...api import Description
from ...api.backup import Backup, BadBackupError
from ...api.wled import Conversion, convert, is_wled_file
from ...errors import translated_errors
from ...storage.undo import Undo
from ...texts.wording import bullets, phrase
from ...web.backup_file import CONF_FILE, JSON_FILE, async_download_path, async_read_upload
from . import forms
from .base import NO_FIELDS, Markdown, Steps

_UPLOAD = vol.Schema({vol.Required(CONF_FILE): JSON_FILE})
_CONF_PRESETS = "presets"
_WLED_UPLOAD = _UPLOAD.extend({vol.Optional(_CONF_PRESETS): JSON_FILE})


class RestoreSteps(Steps):
    """A file is read first, and sent only once its result has been shown."""

    _backup: Backup
    _upload: tuple[str, vol.Schema]  # The form that a refused file goes back to.
    _undos: list[Undo]
    _undo: Undo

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
        self._upload = "restore", _UPLOAD
        return await self._async_take(user_input)

    async def async_step_from_wled(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take WLED's files."""
        self._upload = "from_wled", _WLED_UPLOAD
        return await self._async_take(user_input)

    async def _async_take(self, uploads: dict[str, Any] | None) -> ConfigFlowResult:
        """Either form takes either kind of file."""
        if uploads is None:
            return self.form(*self._upload, last_step=False)
        try:
            files = {field: await async_read_upload(self.hass, uploads[field]) for field in uploads}
            with translated_errors():
                read = await self.hass.async_add_executor_job(self._read, files, self.board)
        except HomeAssistantError as error:
            return self.form(*self._upload, None, error, False)
        if isinstance(read, Backup):
            self._backup = read
            changes = Markdown(self.coordinator.changes_by(read))
            return self.form("confirm_restore", NO_FIELDS, changes=changes)
        self._backup = read.backup
        return self.form(
            "confirm_wled",
            NO_FIELDS,
            carried=Markdown(bullets(read.carried)),
            notes=Markdown(bullets(read.notes or [phrase(self.hass, "nothing")])),
            changes=Markdown(self.coordinator.changes_by(read.backup, losses_only=True)),
        )

    def _read(self, files: dict[str, bytes], board: Description) -> Backup | Conversion:
        content = files[CONF_FILE]
        try:
            return Backup.from_bytes(content)
        except BadBackupError:
            if self._upload[0] == "restore" and not is_wled_file(content):
                raise
        return convert(content, files.get(_CONF_PRESETS), board)

    async def async_step_confirm_restore(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Restore what has been shown."""
        if user_input is None:  # The front end asks for the step again, which must change nothing.
            return self.form(*self._upload, last_step=False)
        try:
            with translated_errors():
                await self.coordinator.async_restore(self._backup)
        except HomeAssistantError as error:
            return self.form(*self._upload, None, error, False)
        return self.done()

    async_step_confirm_wled = async_step_confirm_restore

    async def async_step_undo(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Pick the step to take back."""
        if user_input is None:
            self._undos = list(self.coordinator.keeper.copy.undos)
        if not self._undos:
            return self.async_abort(reason="gone")
        if user_input is None and len(self._undos) > 1:
            labels = {index: self._label(undo) for index, undo in enumerate(self._undos)}
            return self.form("undo", forms.picker(labels), last_step=False)
        self._undo = self._undos[int(user_input["which"]) if user_input else 0]
        return await self.async_step_confirm_undo()

    def _label(self, undo: Undo) -> str:
        time = f"{dt_util.as_local(undo.time):%Y-%m-%d %H:%M}"
        return phrase(self.hass, f"undo_{undo.cause}", time=time, names=", ".join(undo.names))

    async def async_step_confirm_undo(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say what would come back and what must make way, and do it on confirmation."""
        error = None
        if user_input is not None:
            try:
                with translated_errors():
                    await self.coordinator.async_undo(self._undo)
                return self.done()
            except HomeAssistantError as refusal:
                error = refusal
        changes = Markdown(self.coordinator.changes_by(self._undo.applied_to(self.snapshot.config)))
        step = self._label(self._undo)
        return self.form("confirm_undo", NO_FIELDS, None, error, changes=changes, step=step)
