"""From a frame's emitters to the screen's colours, in Chromium."""

import json
import warnings
from base64 import b64encode
from itertools import pairwise, product

import numpy as np
import pytest

from pixelchain_tools.gallery import Take, as_seen, frames_of
from pixelchain_tools.models import SHEETS
from pixelchain_tools.paths import INTEGRATION
from pixelchain_tools.viewer import serve_viewer
from tests.e2e.test_front_end import until_near
from tests.rig import DARK, WHITE

with warnings.catch_warnings(action="ignore"):
    import colour

CHIPS = ("lc8812b", "lc8822", "rgb3228")
BACKGROUND = "element => getComputedStyle(element).backgroundColor"
DECODE = "async (frame) => (await import('/colors.js')).decodeFrame(frame)"


def screens_own(kelvin):
    """By colour-science, with 6500 K as the screen's white."""

    def linear(each):
        xy = colour.UCS_uv_to_xy(colour.CCT_to_uv([each, 0]))
        return colour.XYZ_to_sRGB(colour.xy_to_XYZ(xy), apply_cctf_encoding=False)

    light = (linear(kelvin) / linear(6500)).clip(0)
    return list(255 * colour.cctf_encoding(light / light.max()))


def codes_in(css):
    return [int(code) for code in css.partition("(")[2][:-1].replace(",", "").split()]


async def background_of(element):
    return codes_in(await element.evaluate(BACKGROUND))


@pytest.fixture
async def decode(browser):
    page = await browser.new_page()
    www = INTEGRATION / "www"
    await page.route("**/*", lambda route: route.fulfill(content_type="text/html", body=""))
    await page.route(
        "**/*.js", lambda route: route.fulfill(path=www / route.request.url.rpartition("/")[2])
    )
    await page.goto("http://127.0.0.1/")

    async def decode(frame, pixels):
        data = b64encode(b"".join(map(bytes, pixels))).decode()
        sent = json.loads(json.dumps(frame | {"data": data}))
        return list(map(codes_in, await page.evaluate(DECODE, sent)))

    return decode


def frame_of(chip):
    return {"emitters": "RGB", "primaries": SHEETS[chip].primaries, "whites": "chip"}


async def test_every_kelvin_of_the_firmware_looks_like_a_screens(make_rig, decode):
    rig = await make_rig()
    for chip, settings in (
        *((chip, {}) for chip in CHIPS),
        ("lc8812b", {"whites": "srgb"}),
        ("sk6812_rgbw", {}),
        ("sk6812_rgbw", {"white_kelvin": 6000}),
        ("ws2805", {}),
        ("lc8812wwa", {}),
    ):
        light, _ = await rig.add(chip, 1, **settings)
        chain = rig.client.snapshot.chains[light]
        frame = {
            "emitters": chain.chip.emitters,
            "primaries": chain.chip.primaries or None,
            "whites": chain.whites,
            "white_kelvin": chain.white_kelvin,
        }
        # Two whites mix a little under the black body, and sRGB's own white lies above it.
        slack = 10 if chain.chip.emitters[-1] == "C" or "whites" in settings else 3
        kelvins = {"RGBWC": (3000, 4000, 6500), "AWC": (2700, 4000, 6500)}
        for kelvin in kelvins.get(chain.chip.emitters, (2200, 2700, 4000, 6500, 10_000)):
            await rig.show(light, kelvin)
            [seen] = await decode(frame, [await rig.client.preview(light, 1)])
            assert seen == pytest.approx(screens_own(kelvin), abs=slack), (chip, settings, kelvin)


async def test_pure_colours_look_like_themselves_at_any_strength(decode):
    for chip, code in product(CHIPS, (255, 128, 13)):
        corners = list(map(list, product((0, code), repeat=3)))
        *shown, _ = await decode(frame_of(chip), [*corners, WHITE])
        for corner, seen in zip(corners, shown, strict=True):
            slack = 1 + code // 25 if corner == [code, code, 0] else 0  # Yellow is modelled.
            assert seen == pytest.approx(corner, abs=slack), chip


async def test_colours_beyond_the_screens_stay_apart_and_in_order(decode):
    for chip in CHIPS:
        to_yellow = await decode(frame_of(chip), [(255, green, 0) for green in range(0, 240, 20)])
        assert all(a[0] == 255 and a[1] < b[1] for a, b in pairwise(to_yellow))
        assert to_yellow[6][1] < 100  # An LED's red is so deep that its orange is redder.
        assert await decode(frame_of(chip), [(0, 120, 255)]) == [[0, 120, 255]]


async def test_a_light_at_brightness_1_is_told_from_one_that_is_off(decode):
    (red, green, blue), dark = await decode(frame_of("lc8812b"), [(13, 7, 1), DARK])
    assert 40 < red < 60
    assert (green / red, blue / red) == pytest.approx((0.62, 0.22), abs=0.05)
    assert [dark] == await decode(frame_of("lc8812b"), [DARK]) == [[0, 0, 0]]


async def test_a_frame_of_older_firmware_is_shown_as_it_is(decode):
    pixels = [*np.random.default_rng(1).integers(256, size=(50, 3)).tolist(), list(WHITE)]
    frame = {"emitters": "RGB", "primaries": None, "whites": "srgb", "white_kelvin": 3000}
    assert await decode(frame, pixels) == pixels


async def test_the_viewer_shows_the_white_that_each_strip_would_give(make_rig, browser, screenshot):
    rig = await make_rig()
    for name, chip, settings in (
        ("Cool white emitter", "sk6812_rgbw", {"white_kelvin": 6500}),
        ("Mixed as for a screen", "lc8812b", {"whites": "srgb"}),
    ):
        light, _ = await rig.add(chip, 20, name=name, **settings)
        await rig.show(light, 4000)
    async with serve_viewer(rig.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        blends = page.locator(".blend")
        await until_near(lambda: background_of(blends.first), screens_own(4000), 3)
        await screenshot(page, "viewer-whites")
        red, green, blue = await background_of(blends.last)
        assert red > blue > green  # On LEDs, that mix is pink.


async def test_the_manuals_gallery_shows_a_true_white_like_a_screens():
    white = {"version": 1, "palette": [2700, 2700], "layers": [{"type": "fill"}]}
    take = Take("white", "RGB", 1, [0], whites_of="lc8812b")
    [frames] = await frames_of([take], {"white": white})
    assert list(as_seen("lc8812b", frames)) == pytest.approx(screens_own(2700), abs=3)
