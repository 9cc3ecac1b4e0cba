"""The frames behind the dashboard card."""

import asyncio
from base64 import b64decode

from tests.rig import BLUE, RED

SUBSCRIBE = {"type": "pixelchain/subscribe_frames", "entity_id": "light.desk"}


def count_previews(home):
    client, calls = home.entry.runtime_data.client, []
    preview = client.preview
    client.preview = lambda *arguments: calls.append(arguments) or preview(*arguments)
    return calls


async def subscribed(socket):
    await socket.send_json_auto_id(dict(SUBSCRIBE))
    return await socket.receive_json()


async def test_frames_come_when_the_picture_changes_and_stop_with_the_last_watcher(
    hass, home, hass_ws_client
):
    previews, socket = count_previews(home), await hass_ws_client(hass)
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255)
    subscription = (await subscribed(socket))["id"]
    assert b64decode((await socket.receive_json())["event"]["data"]) == bytes(RED * 6)
    await asyncio.sleep(0.3)
    await home.act("pixelchain.set_pixels", "light.desk", colors=[BLUE])
    assert b64decode((await socket.receive_json())["event"]["data"]) == bytes(BLUE + RED * 5)

    await socket.send_json_auto_id({"type": "unsubscribe_events", "subscription": subscription})
    await socket.receive_json()
    previews.clear()
    await asyncio.sleep(0.3)
    assert previews == []


async def test_at_most_ten_frames_a_second_however_many_watch(hass, home, hass_ws_client):
    await home.act("light.turn_on", "light.desk", effect="Rainbow")
    previews, loop = count_previews(home), asyncio.get_running_loop()
    started = loop.time()
    for _ in range(3):
        await subscribed(socket := await hass_ws_client(hass))
    for _ in range(8):
        await socket.receive_json()
    assert len(previews) <= 10 * (loop.time() - started) + 1
    await home.rig.power_off()
    while (await socket.receive_json())["event"]["available"]:
        pass


async def test_only_users_who_may_see_the_light_get_frames(
    hass, home, hass_ws_client, hass_admin_user
):
    socket = await hass_ws_client(hass)
    await socket.send_json_auto_id(SUBSCRIBE | {"entity_id": "sensor.desk_estimated_power"})
    assert (await socket.receive_json())["error"]["code"] == "not_found"
    await subscribed(socket)
    await socket.receive_json()

    hass_admin_user.mock_policy({"entities": {"entity_ids": {"light.other": True}}})
    await home.rig.show(1, RED)
    await asyncio.sleep(0.3)
    assert (await subscribed(socket))["error"]["code"] == "unauthorized"
