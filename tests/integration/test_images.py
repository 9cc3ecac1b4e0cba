"""Images from the media folder, a camera and an image entity, as a matrix shows them."""

from io import BytesIO

import pytest
from homeassistant.components.camera import Camera
from homeassistant.components.image import ImageEntity
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component
from PIL import ExifTags, Image
from pytest_homeassistant_custom_component.common import setup_test_component_platform

from tests.integration.test_shaped_painting import shaped_home
from tests.rig import BLUE, DARK, GREEN, RED

R, G, B, X = RED, GREEN, BLUE, DARK
FOLDER = "media-source://media_source/local/"
MATRIX = {"kind": "matrix", "width": 4, "height": 2}


def encoded(image, kind="PNG", **options):
    image.save(file := BytesIO(), kind, **options)
    return file.getvalue()


def drawn(rows, mode="RGB"):
    image = Image.new(mode, (len(rows[0]), len(rows)))
    image.putdata([pixel for row in rows for pixel in row])
    return image


async def shown(home, **data):
    await home.act("pixelchain.show_image", "light.desk", transition=0, **data)
    return [home.pixels()[:4], home.pixels()[:3:-1]]


async def test_files_are_fitted_or_refused_in_words(hass, make_home, tmp_path):
    home = await shaped_home(make_home, 8, shape=MATRIX)
    with pytest.raises(ServiceValidationError, match="Media source integration"):
        await shown(home, media=FOLDER + "a.png")
    hass.config.media_dirs = {"local": str(tmp_path)}
    assert await async_setup_component(hass, "media_source", {})

    async def show(content, name="{{ 1 }}.png"):
        await hass.async_add_executor_job((tmp_path / name).write_bytes, content)
        return await shown(home, media={"media_content_id": FOLDER + name})

    # Each holds half of the light. Scaling the first two in sRGB would give a PWM of 55.
    for image in (
        drawn([[255, 0] * 4] * 4, "L"),
        drawn([[(255, 255, 255, 255), (255, 0, 0, 0)] * 4] * 4, "RGBA"),
        Image.new("I;16", (4, 2), 188 * 257),
    ):
        await show(encoded(image))
        assert {pwm for pixel in home.pixels() for pwm in pixel} <= {127, 128, 129}
    square, exif = drawn([[R, G], [B, X]]), Image.Exif()
    upright = [[X, R, G, X], [X, B, X, X]]
    assert await show(encoded(square, "GIF"), "a.gif") == upright
    assert await show(encoded(square.resize((300, 300), Image.Resampling.NEAREST))) == upright
    exif[ExifTags.Base.Orientation] = 6
    turned = [[X, B, R, X], [X, X, G, X]]
    assert await show(encoded(square, exif=exif)) == turned

    for content, words in (
        (b"Hello", "is not a picture"),
        (encoded(square)[:50], "is not a picture"),
        (bytes(20_000_001), "larger than 20 MB"),
        (encoded(Image.new("1", (5001, 5000)))[:100], "more than 25 megapixels"),
    ):
        with pytest.raises(ServiceValidationError, match=words):
            await show(content)
    for data, words in (
        ({"media": FOLDER + "gone.png"}, "does not exist"),
        ({"media": FOLDER + "no_ending"}, "is not a picture"),
        ({"media": "a.png"}, "not a file in Home Assistant's media"),
        ({"source": "camera.gone"}, "does not exist"),
        ({}, "exactly one"),
    ):
        with pytest.raises(ServiceValidationError, match=words):
            await shown(home, **data)
    assert [home.pixels()[:4], home.pixels()[:3:-1]] == turned
    await home.entry.runtime_data.client.put_chain({"id": 1, "shape": None})
    with pytest.raises(ServiceValidationError, match=r"Desk.*more than one row"):
        await shown(home, media=FOLDER + "a.gif")


class Door(Camera):
    _attr_name = "Door"

    async def async_camera_image(self, width=None, height=None):
        return encoded(Image.new("RGB", (8, 4), BLUE))


class Cover(ImageEntity):
    _attr_name = "Cover"

    async def async_image(self):
        return encoded(Image.new("RGB", (1, 1), RED))


async def test_entities_are_shown_to_those_who_may_read_them(hass, make_home, hass_read_only_user):
    home = await shaped_home(make_home, 8, shape=MATRIX)
    assert not {"camera", "image", "media_source"} & hass.config.components
    for domain, entity in (("camera", Door()), ("image", Cover(hass))):
        setup_test_component_platform(hass, domain, [entity])
        assert await async_setup_component(hass, domain, {domain: {"platform": "test"}})
    await hass.async_block_till_done()
    assert await shown(home, source="camera.door") == [[B] * 4] * 2
    assert await shown(home, media="media-source://image/image.cover") == [[X, R, R, X]] * 2

    allowed = {"light.desk": True, "camera.door": {"read": True}}
    hass_read_only_user.mock_policy({"entities": {"entity_ids": allowed}})

    async def as_user(**data):
        data |= {"entity_id": "light.desk", "transition": 0}
        context = Context(user_id=hass_read_only_user.id)
        await hass.services.async_call("pixelchain", "show_image", data, True, context)
        await home.rig.settle()

    await as_user(source="camera.door")
    for data in ({"source": "image.cover"}, {"media": "media-source://image/image.cover"}):
        with pytest.raises(Unauthorized):
            await as_user(**data)
    assert home.pixels() == [B] * 8
