"""Gets an image's bytes from Home Assistant's media, a camera or an image entity.

Those integrations are imported only once they are known to run, so that ours starts without them.
"""

from pathlib import Path

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.const import Platform
from homeassistant.core import ServiceCall, split_entity_id
from homeassistant.exceptions import HomeAssistantError, Unauthorized, UnknownUser

from ..errors import failure, invalid

ENTITY_DOMAINS = [Platform.CAMERA.value, Platform.IMAGE.value]
_SCHEME = "media-source://"
_MOST_MEGABYTES = 20
_MOST_BYTES = _MOST_MEGABYTES * 10**6


async def _async_from_entity(call: ServiceCall, entity_id: str) -> bytes:
    hass = call.hass
    if user_id := call.context.user_id:
        if (user := await hass.auth.async_get_user(user_id)) is None:
            raise UnknownUser(context=call.context)
        if not user.permissions.check_entity(entity_id, POLICY_READ):
            raise Unauthorized(call.context, entity_id=entity_id, permission=POLICY_READ)
    domain = split_entity_id(entity_id)[0] if hass.states.get(entity_id) else None
    if domain not in ENTITY_DOMAINS or domain not in hass.config.components:
        raise invalid("image_not_found", source=entity_id)
    try:
        if domain == Platform.CAMERA:
            from homeassistant.components import camera

            return (await camera.async_get_image(hass, entity_id)).content
        from homeassistant.components import image

        return (await image.async_get_image(hass, entity_id)).content
    except (HomeAssistantError, TimeoutError) as error:
        reason = str(error) or type(error).__name__
        raise failure("image_unavailable", source=entity_id, reason=reason) from error


def _read(path: Path, source: str) -> bytes:
    try:
        if not path.is_file():
            raise invalid("image_not_found", source=source)
        with path.open("rb") as file:
            return file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise failure("image_unavailable", source=source, reason=error.strerror) from error


async def _async_from_media(call: ServiceCall, media_id: str) -> bytes:
    if not media_id.startswith(_SCHEME):
        raise invalid("image_not_local", source=media_id)
    domain, _, identifier = media_id.removeprefix(_SCHEME).partition("/")
    if domain in ENTITY_DOMAINS:  # The media browser lists them, and would resolve to a stream.
        return await _async_from_entity(call, identifier.lower())
    if "media_source" not in call.hass.config.components:
        raise invalid("image_needs_media_source")
    from homeassistant.components import media_source

    try:
        media = await media_source.async_resolve_media(call.hass, media_id, None)
    except HomeAssistantError as error:
        raise invalid("image_unavailable", source=media_id, reason=error) from error
    except AssertionError as error:  # The media folder's, for a name with no known ending.
        raise invalid("not_an_image", source=media_id) from error
    if media.path is None:
        raise invalid("image_not_local", source=media_id)
    return await call.hass.async_add_executor_job(_read, media.path, media_id)


async def async_read_image(call: ServiceCall) -> tuple[bytes, str]:
    """The image that a call names, and that name."""
    if ("media" in call.data) == ("source" in call.data):
        raise invalid("one_image")
    if "source" in call.data:
        content = await _async_from_entity(call, source := call.data["source"])
    else:
        content = await _async_from_media(call, source := call.data["media"])
    if len(content) > _MOST_BYTES:
        raise invalid("image_too_many_bytes", source=source, megabytes=_MOST_MEGABYTES)
    return content, source
