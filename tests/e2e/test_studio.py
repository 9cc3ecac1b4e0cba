"""The effect studio, in Home Assistant's real front end."""

import re

import pytest
import yaml
from playwright.async_api import expect

from pixelchain_tools.effects_table import built_in_effects
from tests.e2e.demo import running_demo
from tests.e2e.line import Line
from tests.e2e.test_eye import screens_own
from tests.e2e.test_front_end import DESKTOP, PHONE, until_near
from tests.e2e.test_phone import swipe
from tests.rig import rounds, until

CHAINS = ("--chain", "Desk:lc8812b:40", "--chain", "Kitchen:lc8812wwa:20")
MARKUP = "<img src=x> & <b>☕</b>"
MISTAKEN = "{version: 1, layers: [{type: nois}]}"
GREEN_ON_WIRE, RED_ON_WIRE, BLUE_ON_WIRE = b"\xff\0\0", b"\0\xff\0", b"\0\0\xff"
IS_RED = """canvas => {
    const middle = canvas.height / 2;
    const [red, green, blue] = canvas.getContext("2d").getImageData(middle, middle, 1, 1).data;
    return red > 250 && !green && !blue;
}"""
FIRST_CELL = """canvas => {
    const middle = canvas.height / 2;
    return [...canvas.getContext("2d").getImageData(middle, middle, 1, 1).data.slice(0, 3)];
}"""
LIT_CORNERS = """([canvas, wanted]) => {
    const context = canvas.getContext("2d");
    const isLit = (x, y) => context.getImageData(x, y, 1, 1).data.slice(0, 3).some(Boolean);
    return String([isLit(0, 0), isLit(15, 0), isLit(0, 15), isLit(15, 15)]) === wanted;
}"""
FIRST_STOP = r"stripe => stripe.style.background.match(/\d+/g).slice(1, 4).map(Number)"
NUMBERS = """fields => Object.fromEntries(fields.flatMap(field => {
    const box = field.querySelector(":scope > .slider > input");
    return box ? [[field.dataset.path, box.valueAsNumber]] : [];
}))"""


class Studio:
    def __init__(self, demo, page):
        self.demo, self.page = demo, page
        self.root = page.locator("pixelchain-studio")
        self.problem = self.root.locator(".live > div > ha-alert")

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True).first

    def field(self, path):
        return self.root.locator(f'[data-path="{path}"]')

    async def after(self, action, **data):
        """Someone else's action. The studio starts from the states that its page has heard of."""
        await self.demo.remote.act(action, **data)
        await self.page.locator("home-assistant").evaluate("root => root.hass.connection.ping()")

    async def open(self, name):
        """The gallery and the editor have buttons of the same names, such as Ocean."""
        await self.button(name).click()
        await expect(self.root.locator(".editor")).to_be_visible()

    async def go_back(self):
        await self.button("Back to the gallery").click()
        await expect(self.root.locator(".gallery")).to_be_visible()

    async def choose(self, trigger, item):
        await trigger.click()
        await self.page.get_by_role("menuitem", name=item).click()

    async def shows(self, pixel):
        """An effect's full is a hair under 255, so smooth dimming may take a step off a pixel."""
        await until(lambda: self.demo.wire("Desk").replace(b"\xfe", b"\xff") == pixel * 40)

    async def copy(self):
        await self.button("Copy to clipboard").click()
        return await self.page.evaluate("navigator.clipboard.readText()")

    async def paste(self, text):
        await self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        await self.root.locator(".cm-content").press("Control+a")
        await self.page.keyboard.press("Control+v")

    async def name_it(self, name):
        await self.page.locator("dialog-box input").fill(name)
        await self.page.locator("dialog-box input").press("Enter")

    async def stored(self, name):
        ask = self.demo.remote.command
        return (await ask("pixelchain/effects/get", entity_id="light.desk", name=name))[
            "definition"
        ]

    async def effect(self, light="light.desk"):
        return (await self.demo.remote.states())[light]["attributes"].get("effect")


def numbers_in(value, path=""):
    if isinstance(value, dict | list):
        inner = value.items() if isinstance(value, dict) else enumerate(value)
        return {
            at: number
            for key, each in inner
            for at, number in numbers_in(each, f"{path}.{key}".lstrip(".")).items()
        }
    return {path: value} if type(value) in (int, float) and path != "version" else {}


async def make_a_first_effect(studio, screenshot):
    page = studio.page
    await expect(studio.root.locator(".tile .leds")).to_have_count(len(built_in_effects()))
    await screenshot(page, "studio-gallery-light")
    await studio.open("Breathe")
    await studio.button("Ocean").click()
    await studio.choose(studio.button("Add layer"), "Sparkle")
    await studio.field("layers.2.chance").get_by_role("slider").press("End")
    await expect(studio.field("layers.2.chance").get_by_role("spinbutton")).to_have_value("100")
    await page.keyboard.press("Control+z")
    await expect(studio.field("layers.2.chance").get_by_role("spinbutton")).to_have_value("15")
    await until(lambda: len(set(studio.demo.wire("Desk"))) > 4)
    assert await studio.effect() == "off"
    await screenshot(page, "studio-light")
    await studio.choose(studio.button("Add layer"), "Noise")
    await expect(studio.problem).to_contain_text("more than the controller can draw")
    await studio.button("Undo").click()
    await expect(studio.problem).to_have_count(0)

    await studio.button("Save").click()
    await studio.name_it("Fire")
    await expect(page.get_by_text("The name Fire is already taken")).to_be_visible()
    await studio.name_it(MARKUP)
    await expect(page.get_by_text(f"Saved. {MARKUP} is now").first).to_be_visible()
    breathe = built_in_effects()["breathe"]
    sparkle = {"type": "sparkle", "paints": "highlight", "chance": 15}
    layers = [*breathe["layers"], sparkle]
    assert await studio.stored(MARKUP) == breathe | {"palette": "ocean", "layers": layers}
    await studio.go_back()
    colors = studio.button(MARKUP).locator(".symbol")
    await expect(colors).to_have_css("background-image", re.compile("gradient"))
    await screenshot(page, "studio-own-effect")
    await studio.open(MARKUP)
    assert await studio.effect() == MARKUP
    await studio.button("Delete effect").click()
    await page.get_by_role("button", name="Delete", exact=True).click()
    await expect(studio.root.locator(".tile")).to_have_count(len(built_in_effects()))


async def paste_and_leave(studio, line, screenshot):
    page = studio.page
    await studio.after(
        "light.turn_on", entity_id="light.desk", rgb_color=[0, 255, 0], brightness=255
    )
    await studio.shows(GREEN_ON_WIRE)
    await studio.open("Paste YAML")
    await expect(studio.root.locator(".cm-content")).to_be_focused()
    await page.keyboard.insert_text("{version: 1, palette: [red, #0000ff], layers: [{type: fill}]}")
    await studio.shows(RED_ON_WIRE)
    await expect(studio.root.get_by_title("Color 2", exact=True)).to_have_value("#0000ff")
    canvas = await studio.root.locator(".live canvas").element_handle()
    await page.wait_for_function(IS_RED, arg=canvas)
    for text, complaint in (
        ("Try this one!", "This is not an effect"),
        ("\n", "There is no effect here yet"),
        ("layers: [", "line"),
        ("{version: 1, layers: [{type: noise, seed: 999}]}", "Layer 1: seed must be"),
        ("{version: 1, layers: [{type: fill, <b>x</b>: 1}]}", "<b>x</b> must be left out"),
    ):
        await studio.paste(text)
        await expect(studio.problem).to_contain_text(complaint)
        await expect(studio.button("Save")).to_be_disabled()
    await page.keyboard.press("Control+a")
    await page.keyboard.press("Delete")
    await expect(studio.problem).to_contain_text("There is no effect here yet")
    await studio.paste(MISTAKEN)
    await studio.go_back()
    await studio.shows(GREEN_ON_WIRE)
    await studio.open("Continue")
    await expect(studio.root.locator(".cm-content")).to_have_text(MISTAKEN)
    await page.reload()
    await expect(studio.root.locator(".cm-content")).to_have_text(MISTAKEN)
    await expect(studio.problem).to_contain_text("Layer 1: type must be")
    await expect(studio.button("Save")).to_be_disabled()
    await screenshot(page, "studio-refusal")
    await studio.shows(RED_ON_WIRE)
    await studio.button("Undo").click()
    await studio.root.get_by_title("Color 1", exact=True).fill("#0000ff")
    await studio.shows(BLUE_ON_WIRE)

    await page.go_back()
    await studio.shows(GREEN_ON_WIRE)
    await studio.open("Continue")
    await studio.shows(BLUE_ON_WIRE)
    await line.cut()
    await studio.shows(GREEN_ON_WIRE)
    await expect(studio.problem).to_contain_text("not connected")
    line.up.set()
    await studio.shows(BLUE_ON_WIRE)
    await page.locator("#sidebar-panel-media-browser").click()
    await studio.shows(GREEN_ON_WIRE)
    # Once it has its tiles, the media page goes to its own address again.
    await expect(page.get_by_text("My media").last).to_be_visible()
    await page.locator("#sidebar-panel-pixelchain-studio").click()
    await studio.button("New effect").click()
    await page.get_by_role("button", name="Discard").click()
    await studio.go_back()


async def save_with_the_lights_settings(studio):
    await studio.after("light.turn_on", entity_id="light.desk", color_temp_kelvin=2700)
    await studio.after("number.set_value", entity_id="number.desk_effect_speed", value=20)
    await studio.after("number.set_value", entity_id="number.desk_effect_intensity", value=0)
    await studio.open("New effect")
    await expect(studio.root.get_by_role("spinbutton", name="Speed")).to_have_value("20")
    await studio.button("Light's color").click()
    swatch = studio.button("Light's color").locator("span").first
    await until_near(lambda: swatch.evaluate(FIRST_STOP), screens_own(2700), 3)
    await studio.button("Save").click()
    await studio.name_it("Slow")
    await expect(studio.page.get_by_text("Saved. Slow is now").first).to_be_visible()
    states = await studio.demo.remote.states()
    assert states["number.desk_effect_speed"]["state"] == "20"
    assert states["number.desk_effect_intensity"]["state"] == "0"
    assert states["light.desk"]["attributes"]["color_temp_kelvin"] == 2700
    await studio.after("light.turn_on", entity_id="light.desk", effect="off")


async def be_turned_off(studio, line, screenshot):
    notice = studio.root.get_by_text("Desk was turned off")

    async def turn_off():
        await studio.after("light.turn_off", entity_id="light.desk")
        await expect(notice).to_be_visible()

    await turn_off()
    await expect(studio.root.get_by_text("Live on Desk")).to_be_hidden()
    await screenshot(studio.page, "studio-turned-off")
    label = await studio.root.get_by_text("Show again").bounding_box()
    assert label["width"] > 1.5 * label["height"]  # An alert squeezes its button.
    await studio.root.get_by_role("spinbutton", name="Speed").fill("50")
    await expect(notice).to_be_hidden()
    await until(lambda: any(studio.demo.wire("Desk")))

    await turn_off()
    await line.cut()
    await expect(studio.problem).to_contain_text("not connected")
    await studio.shows(b"\0\0\0")
    line.last_id.pop("pixelchain/effects/try")
    line.up.set()
    await expect(studio.problem).to_have_count(0)
    await expect(notice).to_be_visible()
    assert "pixelchain/effects/try" not in line.last_id
    await studio.button("Show again").click()
    await expect(notice).to_be_hidden()
    await until(lambda: any(studio.demo.wire("Desk")))
    await studio.after("light.turn_on", entity_id="light.desk", brightness=255)
    await studio.go_back()


async def see_true_colors(studio, screenshot):
    await studio.open("Paste YAML")
    await expect(studio.root.locator(".cm-content")).to_be_focused()
    canvas = studio.root.locator(".live canvas")
    for name, color, seen in (
        ("orange", '"#ff7800"', [255, 77, 0]),  # An LED's red is deeper than a screen's.
        ("4000", 4000, screens_own(4000)),
        ("2700", 2700, screens_own(2700)),
    ):
        await studio.paste(f"{{version: 1, palette: [{color}, {color}], layers: [{{type: fill}}]}}")
        await until_near(lambda: canvas.evaluate(FIRST_CELL), seen, 3)
        await screenshot(studio.page, f"studio-{name}")
    await studio.root.get_by_role("slider", name="Brightness").press("Home")
    # Still 2700 K, to within one code of the frame, which is 6 here once it is lifted.
    await until_near(lambda: canvas.evaluate(FIRST_CELL), [53, 34, 13], 6)
    await screenshot(studio.page, "studio-lowest")
    await studio.go_back()


async def round_trip(studio, effect, definition):
    """Each of its numbers has a control, and its text makes the same effect again."""
    await studio.open(effect.replace("_", " ").capitalize())
    await studio.root.get_by_text("Copy this effect").click()
    text = await studio.copy()
    assert yaml.safe_load(text) == definition
    await studio.paste("{version: 1, layers: [{type: front}]}")
    await expect(studio.root.get_by_text("1. Front")).to_be_visible()
    await expect(studio.button("Save")).to_be_enabled()
    await studio.paste(text)
    await expect(studio.button("Save")).to_be_enabled()
    for at in range(1, len(definition["layers"])):
        await studio.field(f"layers.{at}").locator("#summary").dispatch_event("click")
        await expect(studio.field(f"layers.{at}").locator(".layer")).to_be_attached()
    shown = await studio.root.locator(".field[data-path]").evaluate_all(NUMBERS)
    assert numbers_in(definition).items() <= shown.items()
    assert yaml.safe_load(await studio.copy()) == definition
    await studio.go_back()


async def use_a_phone(studio, screenshot):
    phone = studio.page
    tile = await studio.button("Blink").locator(".leds").element_handle()
    for lit in ("true", "false"):
        blue = "tile.getContext('2d').getImageData(0, 0, 1, 1).data[2]"
        await phone.wait_for_function(f"tile => ({blue} > 200) === {lit}", arg=tile)
    await screenshot(phone, "studio-gallery-phone-dark")
    await studio.root.locator("ha-selector").tap()
    await phone.locator("ha-picker-combo-box").get_by_text("Kitchen").first.tap()
    await expect(studio.button("Rainbow")).to_have_count(0)
    await studio.button("Candle").tap()
    await until(lambda: any(studio.demo.wire("Kitchen")))
    await expect(studio.button("Add color")).to_have_count(0)
    await screenshot(phone, "studio-phone-dark")
    box = await studio.root.get_by_role("slider", name="Color 1").bounding_box()
    x, y = box["x"] + box["width"] * 0.8, box["y"] + box["height"] / 2
    await swipe(phone, (x, y), (x, y - 300))
    await expect(studio.root.get_by_text("Colors", exact=True)).not_to_be_in_viewport()
    await expect(studio.root.locator(".live canvas")).to_be_in_viewport()
    await expect(studio.button("Undo")).to_be_disabled()
    too_wide = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"
    assert not await studio.root.locator(".editor, ha-card, .stops").evaluate_all(too_wide)
    await screenshot(phone, "studio-layers-phone-dark")
    await studio.root.get_by_text("Play once, or keep").tap()
    await studio.root.get_by_text("Only for lights with colors").tap()
    await studio.button("Save").tap()
    await studio.name_it("Colorful")
    await expect(phone.get_by_text("so it is not listed on Kitchen").first).to_be_visible()
    await screenshot(phone, "studio-not-listed")
    await phone.close()
    await until(lambda: not any(studio.demo.wire("Kitchen")))


async def see_it_as_a_panel(studio, screenshot):
    """The light is a line, so the page draws the panels."""
    await studio.root.get_by_text("Show as a panel").click()
    await expect(studio.root.locator(".tile .panel")).to_have_count(len(built_in_effects()))
    await screenshot(studio.page, "studio-gallery-panels")
    await studio.open("Progress")
    panel = studio.root.locator(".stage .panel")

    async def lit_corners(wanted):
        await studio.page.wait_for_function(LIT_CORNERS, arg=[await panel.element_handle(), wanted])

    await lit_corners("true,false,true,false")
    await studio.root.get_by_text("2. Front").click()
    await studio.choose(studio.field("layers.1").get_by_role("button", name="Along"), "Across")
    await lit_corners("true,true,false,false")
    await studio.choose(studio.button("Across"), "Outward")
    await lit_corners("false,false,false,false")
    await expect(studio.field("layers.1.center_along")).to_be_visible()
    await screenshot(studio.page, "studio-panel")
    for _ in range(2):
        await studio.button("Undo").click()
    await studio.root.get_by_text("Show as a panel").click()
    await expect(panel).to_be_hidden()
    await studio.go_back()


@pytest.mark.timeout(rounds(180, 900))
async def test_the_studio(tmp_path, browser, screenshot):
    async with running_demo(tmp_path, *CHAINS) as demo:
        await demo.remote.act("light.turn_off", entity_id="light.kitchen")
        await demo.remote.act("light.turn_on", entity_id="light.desk", effect="off")
        clipboard = ["clipboard-read", "clipboard-write"]
        page = await demo.log_in(
            browser, "/pixelchain-studio", color_scheme="light", permissions=clipboard, **DESKTOP
        )
        await page.emulate_media(reduced_motion="reduce")  # Which also spares the CPU.
        errors, line = [], Line()
        page.on(
            "pageerror", lambda error: "/pixelchain/" in str(error.stack) and errors.append(error)
        )
        line.older_firmware = True
        await line.lay(page)
        studio = Studio(demo, page)
        await expect(studio.root.get_by_text("has older firmware")).to_be_visible()
        await screenshot(page, "studio-older-firmware")
        line.older_firmware = False
        await line.cut()
        line.up.set()

        await see_it_as_a_panel(studio, screenshot)
        await make_a_first_effect(studio, screenshot)
        await paste_and_leave(studio, line, screenshot)
        effects = built_in_effects()
        for effect in rounds(["television"], effects):
            await round_trip(studio, effect, effects[effect])
        await save_with_the_lights_settings(studio)
        await be_turned_off(studio, line, screenshot)
        await see_true_colors(studio, screenshot)
        assert errors == []
        await page.context.close()

        phone = await demo.log_in(browser, "/pixelchain-studio", color_scheme="dark", **PHONE)
        await use_a_phone(Studio(demo, phone), screenshot)
