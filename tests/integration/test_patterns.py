"""What the card is told of a controller's patterns."""

ASK = {"type": "pixelchain/patterns", "entity_id": "light.desk"}


async def test_only_users_who_may_control_the_light_are_told(
    hass, home, hass_ws_client, hass_admin_user
):
    socket = await hass_ws_client(hass)

    async def ask(**fields):
        await socket.send_json_auto_id(ASK | fields)
        reply = await socket.receive_json()
        return reply.get("result") or reply["error"]["code"]

    await home.act("light.turn_on", "light.desk")
    await home.act("pixelchain.save_pattern", "light.desk", name="Été")
    assert await ask() == {"names": ["Été"], "taken": None}
    assert (await ask(name="ÉTÉ"))["taken"] == {"name": "Été", "same_leds": True}
    assert await ask(entity_id="light.other") == "not_found"
    hass_admin_user.mock_policy({"entities": {"entity_ids": {"light.desk": {"read": True}}}})
    assert await ask() == "unauthorized"
