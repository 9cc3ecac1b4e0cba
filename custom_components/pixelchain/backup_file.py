"""Downloading and uploading a controller's backup."""

from datetime import timedelta
from http import HTTPStatus

import probatio as vol
from aiohttp import web
from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.components.http.auth import async_sign_path
from homeassistant.components.http.decorators import require_admin
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView
from homeassistant.helpers.selector import FileSelector, FileSelectorConfig
from homeassistant.util import slugify

from .api import Client, PixelChainError
from .api.backup import Backup, BadBackupError
from .const import DOMAIN
from .errors import invalid, translate, translated_errors

CONF_FILE = "file"
UPLOAD_SCHEMA = vol.Schema(
    {vol.Required(CONF_FILE): FileSelector(FileSelectorConfig(accept=".json,application/json"))}
)
_MOST_BYTES = 4_000_000


class BackupView(HomeAssistantView):
    """Serves a fresh backup."""

    url = f"/api/{DOMAIN}/backup/{{entry_id}}"
    name = f"api:{DOMAIN}:backup"

    @require_admin
    async def get(self, request: web.Request, entry_id: str) -> web.Response:
        """Read it from the device."""
        loaded = request.app[KEY_HASS].config_entries.async_loaded_entries(DOMAIN)
        entry = next((entry for entry in loaded if entry.entry_id == entry_id), None)
        if entry is None:
            return web.Response(status=HTTPStatus.NOT_FOUND)
        try:
            backup = await Backup.fetch(entry.runtime_data.client)
        except PixelChainError as error:
            return web.Response(status=HTTPStatus.BAD_GATEWAY, text=str(translate(error)))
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


async def async_restore_upload(hass: HomeAssistant, client: Client, file_id: str) -> None:
    """Put an uploaded backup on a device, or raise a translated error."""

    def read() -> Backup:
        with process_uploaded_file(hass, file_id) as path, path.open("rb") as file:
            return Backup.from_bytes(file.read(_MOST_BYTES))

    try:
        backup = await hass.async_add_executor_job(read)
    except (BadBackupError, ValueError) as error:  # The second: the upload was already used.
        raise invalid("bad_backup", reason=error) from error
    with translated_errors():
        await backup.restore(client)
