"""The studio's place in the sidebar, and what its page is told."""


async def test_only_administrators_have_the_studio(
    home, hass_ws_client, hass_read_only_access_token
):
    for settings, listed in (({}, True), ({"access_token": hass_read_only_access_token}, False)):
        socket = await hass_ws_client(**settings)
        await socket.send_json_auto_id({"type": "get_panels"})
        assert ("pixelchain-studio" in (await socket.receive_json())["result"]) == listed


async def test_the_page_is_told_of_older_firmware(make_home, hass_ws_client):
    await make_home(("Desk", "sk9822", 6), release="0.1.0")
    socket = await hass_ws_client()
    await socket.send_json_auto_id({"type": "pixelchain/effects/list", "entity_id": "light.desk"})
    assert (await socket.receive_json())["result"]["supported"] is False
