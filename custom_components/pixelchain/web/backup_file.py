"""Downloading and uploading a controller's backup."""

from contextlib import suppress
from datetime import timedelta
from http import HTTPStatus

from aiohttp import web
from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.components.http.auth import async_sign_path
from homeassistant.components.http.decorators import require_admin
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView
from homeassistant.helpers.selector import FileSelector, FileSelectorConfig
from homeassistant.util import slugify

from ..api import PixelChainError
from ..api.backup import Backup
from ..const import DOMAIN
from ..errors import invalid, translated_errors
from ..storage.copies import async_get_copies

CONF_FILE = "file"
JSON_FILE = FileSelector(FileSelectorConfig(accept=".json,application/json"))
_MOST_BYTES = 4_000_000


class BackupView(HomeAssistantView):
    """Serves a fresh backup."""

    url = f"/api/{DOMAIN}/backup/{{entry_id}}"
    name = f"api:{DOMAIN}:backup"

    @require_admin
    async def get(self, request: web.Request, entry_id: str) -> web.Response:
        """Read it from the device. If that fails, serve the copy."""
        hass = request.app[KEY_HASS]
        entry = hass.config_entries.async_get_entry(entry_id)
        if entry is None or entry.domain != DOMAIN:
            return web.Response(status=HTTPStatus.NOT_FOUND)
        copies, board_id = await async_get_copies(hass), str(entry.unique_id)
        backup = copies.of(board_id).backup.with_marks(copies.looks.marks(board_id))
        if entry.state is ConfigEntryState.LOADED:
            with suppress(PixelChainError):
                backup = await Backup.fetch(entry.runtime_data.client)
        disposition = f'attachment; filename="{slugify(entry.title)}.json"'
        return web.Response(
            body=backup.to_bytes(),
            content_type="application/json",
            headers={"Content-Disposition": disposition},
        )


@callback
def async_download_path(hass: HomeAssistant, entry: ConfigEntry) -> str:
    """A link that works for ten minutes, for the user who asks."""
    return async_sign_path(
        hass, BackupView.url.format(entry_id=entry.entry_id), timedelta(minutes=10)
    )


async def async_read_upload(hass: HomeAssistant, file_id: str) -> bytes:
    """An upload can be read once."""

    def read() -> bytes:
        with process_uploaded_file(hass, file_id) as path, path.open("rb") as file:
            return file.read(_MOST_BYTES + 1)

    try:
        content = await hass.async_add_executor_job(read)
    except ValueError as error:
        raise invalid("upload_gone") from error
    if len(content) > _MOST_BYTES:
        raise invalid("upload_too_large", megabytes=_MOST_BYTES // 1_000_000)
    return content


async def async_read_backup(hass: HomeAssistant, file_id: str) -> Backup:
    """An uploaded backup, or a translated error."""
    content = await async_read_upload(hass, file_id)
    with translated_errors():
        return await hass.async_add_executor_job(Backup.from_bytes, content)
