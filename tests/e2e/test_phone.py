"""A long light's card on a phone, our actions in the automation editor, and the update dialog."""

import asyncio
import time

from playwright.async_api import expect

from tests.e2e.demo import running_demo
from tests.e2e.test_front_end import DESKTOP, PHONE, middle_of, until_cell
from tests.rig import only_in_the_soak, until

GREEN_ON_WIRE, RED_ON_WIRE = b"\xff\0\0", b"\0\xff\0"


async def swipe(page, start, end):
    touch = await page.context.new_cdp_session(page)
    for step in range(9):
        x, y = (a + (b - a) * step / 8 for a, b in zip(start, end, strict=True))
        event = {"type": "touchMove" if step else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        await touch.send("Input.dispatchTouchEvent", event)
    await touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


async def undo_a_quick_stroke(demo, phone, canvas, undo):
    """The events carry their own times, so the stroke is quick on a busy machine too."""
    (x, y), before = await middle_of(canvas, 0), len(demo.writes("Eaves"))
    box = await undo.bounding_box()
    touch, start = await phone.context.new_cdp_session(phone), time.time()
    for step, kind in enumerate(("touchStart", *["touchMove"] * 6, "touchEnd")):
        points = [] if kind == "touchEnd" else [{"x": x + 45 * step, "y": y}]
        event = {"type": kind, "touchPoints": points, "timestamp": start + step * 0.012}
        await touch.send("Input.dispatchTouchEvent", event)
    await asyncio.sleep(0.4)
    await phone.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    await until(
        lambda: any(each["data"] != "ff0000" * 1500 for each in demo.writes("Eaves")[before:])
    )
    await until(lambda: demo.wire("Eaves") == GREEN_ON_WIRE * 1500)


async def check_the_card(demo, browser, screenshot):
    async def effect():
        return (await demo.remote.states())["light.eaves"]["attributes"]["effect"]

    await demo.remote.act(
        "light.turn_on", entity_id="light.eaves", effect="Rainbow", brightness=255
    )
    phone = await demo.log_in(browser, "/pixelchain-demo", **PHONE)
    card = phone.locator("pixelchain-card").first
    canvas = card.locator("canvas")
    await expect(canvas).to_be_visible()
    await screenshot(phone, "long-light")
    box = await canvas.bounding_box()
    assert box["height"] < 200
    x, y = box["x"] + 100, box["y"] + box["height"] - 10
    await swipe(phone, (x, y), (x, y - 140))
    await phone.wait_for_function("scrollY > 0")
    assert await effect() == "Rainbow"

    await card.get_by_role("button", name="Paint").click()
    undo = card.get_by_role("button", name="Undo")
    await expect(undo).to_be_disabled()
    await card.get_by_title("Green").click()
    await card.get_by_role("button", name="Fill").click()
    await card.get_by_role("slider").press("End")
    await card.get_by_label("Earlier pixels").click()
    first = int((await card.get_by_text("Pixels 1").inner_text()).split()[1])
    await card.get_by_title("Red").click()
    await until_cell(canvas, 0, [0, 255, 0])
    await swipe(phone, await middle_of(canvas, 1), await middle_of(canvas, 4))
    painted = GREEN_ON_WIRE * (first + 1) + RED_ON_WIRE * 4 + GREEN_ON_WIRE * (1495 - first)
    await until(lambda: demo.wire("Eaves") == painted)
    await until_cell(canvas, 4, [255, 0, 0])
    await screenshot(phone, "long-light-painting")
    await undo.click()
    await until(lambda: demo.wire("Eaves") == GREEN_ON_WIRE * 1500)
    await undo_a_quick_stroke(demo, phone, canvas, undo)
    await undo.click()
    await expect(undo).to_be_disabled()
    assert await effect() == "Rainbow"
    await demo.remote.act("light.turn_off", entity_id="light.eaves")
    await phone.context.close()


async def check_the_editor(demo, browser, screenshot):
    target = {"entity_id": "light.eaves"}
    actions = [
        {"action": "pixelchain.set_gradient", "data": {"colors": ["red", "warm white"]}},
        {"action": "pixelchain.set_effect", "data": {"effect": "Twinkle", "palette": "party"}},
        {"action": "pixelchain.notify", "data": {"color": [0, 0, 255], "duration": 3}},
        {"action": "pixelchain.wipe", "data": {"state": "off", "reverse": True}},
    ]
    ask = demo.remote.command
    device = (await ask("config/entity_registry/get", **target))["device_id"]
    area = (await ask("config/area_registry/create", name="Roof"))["area_id"]
    await ask("config/device_registry/update", device_id=device, area_id=area)
    await demo.remote.act("pixelchain.save_preset", name="Alarm", effect="Blink", **target)
    indirect = [
        {
            "action": "pixelchain.notify",
            "target": {"device_id": device},
            "data": {"effect": "Fire"},
        },
        {
            "action": "pixelchain.set_effect",
            "target": {"area_id": area},
            "data": {"effect": "Fire"},
        },
    ]
    actions = [*(each | {"target": target} for each in actions), *indirect]
    automation = {"alias": "Mine", "triggers": [], "actions": actions}
    await demo.remote.rest("/api/config/automation/config/mine", automation)
    page = await demo.log_in(browser, "/config/automation/edit/mine", **DESKTOP)
    rows, form = page.locator("ha-automation-action-row"), page.locator("ha-service-control")
    await rows.nth(0).locator("h3").click()
    await expect(form.locator("ha-selector-text input").last).to_have_value("warm white")
    await screenshot(page, "editor-colors")
    await rows.nth(1).locator("h3").click()
    await expect(form.locator("ha-selector-state")).to_contain_text("Twinkle")
    await expect(form.locator("ha-selector-select")).to_contain_text("party")
    await screenshot(page, "editor-effect")
    await rows.nth(2).locator("h3").click()
    await expect(form.locator("input[type=color]")).to_have_value("#0000ff")
    await screenshot(page, "editor-notify")
    await rows.nth(3).locator("h3").click()
    await expect(form.get_by_role("radio", name="Off")).to_be_checked()
    await screenshot(page, "editor-wipe")
    for row in (4, 5):
        await rows.nth(row).locator("h3").click()
        await form.locator("ha-selector-state").get_by_text("Fire").click()
        await page.locator("ha-picker-combo-box input").fill("Alar")
        await screenshot(page, f"editor-effects-{row}")
        await page.locator("ha-picker-combo-box").get_by_text("Alarm", exact=True).click()
        await expect(form.locator("ha-selector-state")).to_contain_text("Alarm")
    return page


async def check_an_error_and_the_update_dialog(demo, page, screenshot):
    root = page.locator("home-assistant")
    paint = {"entity_id": "light.eaves", "colors": "red", "start": 1500}
    await root.evaluate(
        "(e, data) => e.hass.callService('pixelchain', 'set_pixels', data).catch(() => {})", paint
    )
    await expect(page.get_by_text("Eaves: Pixel 1500 is past").first).to_be_visible()
    update = next(name for name in await demo.remote.states() if name.startswith("update."))
    await root.evaluate(
        "(e, detail) => e.dispatchEvent(new CustomEvent('hass-more-info', { detail }))",
        {"entityId": update},
    )
    await expect(page.locator("more-info-update ha-markdown li").first).to_be_visible()
    await screenshot(page, "update-dialog")


@only_in_the_soak
async def test_a_long_light_on_a_phone_and_the_automation_editor(tmp_path, browser, screenshot):
    async with running_demo(tmp_path, "--chain", "Eaves:lc8812b:1500") as demo:
        await check_the_card(demo, browser, screenshot)
        page = await check_the_editor(demo, browser, screenshot)
        await check_an_error_and_the_update_dialog(demo, page, screenshot)
