"""A Home Assistant that can be stopped, and started again on what it stored."""

from contextlib import asynccontextmanager

from aiohttp.test_utils import TestClient, TestServer
from homeassistant import bootstrap, loader
from homeassistant.helpers import (
    area_registry,
    category_registry,
    device_registry,
    entity_registry,
    floor_registry,
    frame,
    issue_registry,
    label_registry,
    restore_state,
)
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import CLIENT_ID, async_test_home_assistant

from tests.integration.home import upload

REGISTRIES = (
    area_registry,
    category_registry,
    device_registry,
    entity_registry,
    floor_registry,
    issue_registry,
    label_registry,
    restore_state,
)
DOMAINS = ("homeassistant", "websocket_api", "conversation", "light", "scene", "pixelchain")


@asynccontextmanager
async def running(folder):
    (folder / "configuration.yaml").write_text("scene: !include scenes.yaml")
    async with async_test_home_assistant(load_registries=False, config_dir=str(folder)) as hass:
        try:
            hass.loop.set_debug(False)  # Its checks take much of the time.
            frame.async_setup(hass)
            del hass.data[loader.DATA_CUSTOM_COMPONENTS]
            device_registry.async_setup(hass)
            for registry in REGISTRIES:
                await registry.async_load(hass)
            hass.data[bootstrap.DATA_REGISTRIES_LOADED] = None
            await hass.config_entries.async_initialize()
            for domain in DOMAINS:
                assert await async_setup_component(hass, domain, {})
            await hass.async_block_till_done()
            yield hass
        finally:
            await hass.async_stop(force=True)


async def administrators_token(hass):
    user = await hass.auth.async_create_user("Admin", group_ids=["system-admin"])
    return hass.auth.async_create_access_token(
        await hass.auth.async_create_refresh_token(user, CLIENT_ID)
    )


async def uploaded(hass, content):
    """The id of a file that an administrator has chosen in a form."""
    headers = {"Authorization": f"Bearer {await administrators_token(hass)}"}
    async with TestClient(TestServer(hass.http.app), headers=headers) as client:

        async def same_client():
            return client

        return await upload(same_client, content)


@asynccontextmanager
async def administrators_socket(hass):
    token = await administrators_token(hass)
    async with (
        TestClient(TestServer(hass.http.app)) as client,
        client.ws_connect("/api/websocket") as socket,
    ):
        await socket.receive_json()
        await socket.send_json({"type": "auth", "access_token": token})
        assert (await socket.receive_json())["type"] == "auth_ok"
        yield socket
