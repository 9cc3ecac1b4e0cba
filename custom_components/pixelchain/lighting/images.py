"""Turns an image file into the colours of a light's pixels. It blocks, so run it in a thread."""

from collections.abc import Iterable
from io import BytesIO
from typing import cast

from PIL import Image, ImageMath, ImageOps

from ..api import Color
from ..errors import invalid
from .srgb import LINEAR, to_srgb

Size = tuple[int, int]

_MOST_MEGAPIXELS, _LONGEST_SIDE = 25, 16_384
# Some of Pillow's other formats start a program, or decode more than their header says.
_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP")
_ROWS_AT_ONCE = 128  # A whole photo in floats would take hundreds of megabytes.
_SHARES = [value / 255 for value in range(256)]


def _decoded(content: bytes, source: str) -> Image.Image:
    too_large = invalid(
        "image_too_many_pixels", source=source, megapixels=_MOST_MEGAPIXELS, side=_LONGEST_SIDE
    )
    try:
        image = Image.open(BytesIO(content), formats=_FORMATS)  # It reads only the header.
        if image.width * image.height > _MOST_MEGAPIXELS * 10**6 or max(image.size) > _LONGEST_SIDE:
            raise too_large
        image.load()
        ImageOps.exif_transpose(image, in_place=True)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise too_large from None
    except Exception as error:  # Pillow has many kinds of error for a damaged file.
        if error is too_large:
            raise
        raise invalid("not_an_image", source=source) from error
    return image


def _linear_bands(strip: Image.Image) -> list[Image.Image]:
    """Red, green and blue as light, over black."""
    if strip.mode == "I;16":  # Converting 16-bit grey would clip it, and not scale it.
        clear, values = strip.info.get("transparency"), range(0x10000)
        strip = strip.convert("I").point([0 if v == clear else v >> 8 for v in values], "L")
        strip.info.pop("transparency", None)
    *bands, alpha = strip.convert("RGBA").split()
    opacity = alpha.point(_SHARES, "F")
    return [
        ImageMath.lambda_eval(
            lambda given: given["light"] * given["opacity"],
            light=band.point(LINEAR, "F"),
            opacity=opacity,
        )
        for band in bands
    ]


def _fitted(image: Image.Image, size: Size) -> list[Color]:
    scale = min(size[0] / image.width, size[1] / image.height)
    width, height = (max(1, round(side * scale)) for side in image.size)
    narrowed = [Image.new("F", (width, image.height)) for _ in "RGB"]
    for top in range(0, image.height, _ROWS_AT_ONCE):
        strip = image.crop((0, top, image.width, min(top + _ROWS_AT_ONCE, image.height)))
        for whole, band in zip(narrowed, _linear_bands(strip), strict=True):
            whole.paste(band.resize((width, strip.height), Image.Resampling.BOX), (0, top))
    bands = [Image.new("F", size) for _ in "RGB"]
    centred = ((size[0] - width) // 2, (size[1] - height) // 2)
    for band, whole in zip(bands, narrowed, strict=True):
        band.paste(whole.resize((width, height), Image.Resampling.BOX), centred)
    return [
        tuple(to_srgb(cast(float, band.getpixel((x, y)))) for band in bands)
        for y in range(size[1])
        for x in range(size[0])
    ]


def colors_by_size(content: bytes, source: str, sizes: Iterable[Size]) -> dict[Size, list[Color]]:
    """For each size, the whole image in the middle of black, row by row from the top left."""
    with _decoded(content, source) as image:
        return {size: _fitted(image, size) for size in sizes}
