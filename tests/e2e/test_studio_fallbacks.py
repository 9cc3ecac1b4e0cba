"""The studio opens, tries and saves without any one of the front end's insides."""

import re

import pytest
from playwright.async_api import expect

from pixelchain_tools.paths import INTEGRATION
from tests.e2e.demo import running_demo
from tests.e2e.test_front_end import DESKTOP
from tests.e2e.test_studio import BLUE_ON_WIRE, RED_ON_WIRE, Studio
from tests.rig import rounds

WWW = INTEGRATION / "www"
COMPONENTS = sorted(set(re.findall(r'"(ha-[a-z-]+)"', (WWW / "insides.js").read_text())))
# Each takes something from the running front end, until `restore()`.
TOOLS = """() => {
    const undo = [];
    window.restore = () => undo.splice(0).forEach((each) => each());
    window.swap = (owner, name, change) => {
        while (!Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
        const was = Object.getOwnPropertyDescriptor(owner, name);
        if (change) owner[name] = change(was.value);
        else delete owner[name];
        undo.push(() => Object.defineProperty(owner, name, was));
    };
    window.member = (tag, name) => swap(customElements.get(tag).prototype, name);
    window.without = (owner, method, test) => swap(owner, method, (real) => function (first) {
        return test(first) ? null : real.call(this, first);
    });
    window.components = (tags) => without(customElements, "get", (name) => tags.includes(name));
    window.signal = (type) =>
        without(EventTarget.prototype, "dispatchEvent", (event) => event.type === type);
    window.helper = (name) =>
        swap(window, "loadCardHelpers", (real) => async () => ({ ...(await real()), [name]: undefined }));
    window.go = (path) => {
        history.pushState(null, "", path);
        window.dispatchEvent(new Event("location-changed"));
    };
}"""
LOSSES = {
    # First, while the dashboard's code is not yet loaded. At worst, no other page has loaded a component.
    "_getRoutes": f"member('partial-panel-resolver', '_getRoutes'); components({COMPONENTS})",
    "": "",  # With nothing lost, nothing is logged. This also loads the dashboard's code.
    "loadCardHelpers": "swap(window, 'loadCardHelpers')",
    **{name: f"helper('{name}')" for name in ("showPromptDialog", "showConfirmationDialog")},
    "dialog-box's primaryAction": (
        "without(ShadowRoot.prototype, 'querySelector', (selector) => selector.includes('primaryAction'))"
    ),
    **{name: f"signal('{name}')" for name in ("wa-select", "expanded-will-change")},
    **{
        f"ha-yaml-editor's {name}": f"member('ha-yaml-editor', '{name}')"
        for name in ("setValue", "yaml", "codemirror")
    },
    **{tag: f"components(['{tag}'])" for tag in COMPONENTS},
}
# Without `_getRoutes`, no component is there either. The soak takes each away by itself.
TRIED = rounds(["_getRoutes", "", "loadCardHelpers", "ha-yaml-editor's setValue"], list(LOSSES))
OF_THE_CONTROLS = re.compile("_getRoutes|wa-select|expan|dropdown|slider|switch")
NO_PROMPT = ("_getRoutes", "loadCardHelpers", "showPromptDialog")
NO_CONFIRMATION = ("_getRoutes", "loadCardHelpers", "showConfirmationDialog")


def test_only_one_file_leans_on_the_insides():
    insides = r"_getRoutes|loadCardHelpers|codemirror|dialog-box|scrollTarget|\"wa-|expanded-will"
    files = {file.name: file.read_text() for file in WWW.rglob("*.js")}
    assert [name for name, text in files.items() if re.search(insides, text)] == ["insides.js"]
    assert set(re.findall(r'make\(\s*"(ha-[a-z-]+)"', "".join(files.values()))) <= set(COMPONENTS)


async def use_the_controls(studio):
    await studio.root.get_by_title("Color 1", exact=True).fill("#0000ff")
    await studio.shows(BLUE_ON_WIRE)
    await studio.choose(studio.button("Add layer"), "Sparkle")
    await studio.field("layers.1.chance").get_by_role("slider").press("End")
    await studio.root.get_by_text(re.compile(r"^\s*1\. ")).click()
    await expect(studio.field("layers.0").get_by_role("slider").first).to_be_visible()
    await studio.root.get_by_text("Loop from the last color").click()


async def try_and_save(studio, loss, screenshot):
    page = studio.page
    await studio.button("Paste YAML").click()
    await expect(studio.root.locator(".cm-content, textarea")).to_be_focused()
    await page.keyboard.insert_text("{version: 1, palette: [red, red], layers: [{type: fill}]}")
    await studio.shows(RED_ON_WIRE)
    await expect(studio.button("Save")).to_be_enabled()  # The controls now show the text.
    if OF_THE_CONTROLS.search(loss):
        await use_the_controls(studio)
    if loss == "_getRoutes":
        await screenshot(page, "studio-plain")

    await studio.button("Save").click()
    if loss not in NO_PROMPT:
        await studio.name_it("Mine")
    if loss == "dialog-box's primaryAction":
        await page.locator("dialog-box").get_by_role("button", name="Save").click()
    await expect(studio.root.locator("#title")).to_have_text("Mine")
    stored = await studio.stored("Mine")
    assert stored["layers"][0] == {"type": "fill"}
    if OF_THE_CONTROLS.search(loss):
        assert (stored["layers"][1]["chance"], stored["loop"]) == (100, True)
    await studio.button("Delete effect").click()
    if loss not in NO_CONFIRMATION:
        await page.get_by_role("button", name="Delete", exact=True).click()
    await expect(studio.button("New effect")).to_be_visible()


@pytest.mark.timeout(420)
async def test_each_loss_costs_one_line_and_a_nicety(tmp_path, browser, screenshot):
    async with running_demo(tmp_path, "--chain", "Desk:lc8812b:40") as demo:
        page = await demo.log_in(browser, "/profile/security", reduced_motion="reduce", **DESKTOP)
        lines, errors = [], []
        page.on("console", lambda line: "PixelChain:" in line.text and lines.append(line.text))
        page.on(
            "pageerror", lambda error: "/pixelchain/" in str(error.stack) and errors.append(error)
        )
        page.on("dialog", lambda dialog: dialog.accept("Mine"))
        studio = Studio(demo, page)
        await page.evaluate(TOOLS)
        for loss, removal in ((each, LOSSES[each]) for each in TRIED):
            print("Without", loss)
            await expect(page.locator("ha-panel-profile")).to_be_attached()
            await studio.after("light.turn_on", entity_id="light.desk", brightness=255)
            await page.evaluate(f"() => {{ {removal}; go('/pixelchain-studio'); }}")
            await try_and_save(studio, loss, screenshot)
            named = [re.search("no longer has (.*?), so ", line)[1] for line in lines]
            assert (named, errors) == ([loss] if loss else [], [])
            lines.clear()
            await page.evaluate("() => { restore(); go('/profile/security'); }")
