import io
import json
import os
from base64 import b64decode

from PIL import Image

from pixelchain_tools import studio_gallery
from pixelchain_tools.effects_table import built_in_effects
from pixelchain_tools.gallery import Take, frames_of
from pixelchain_tools.models import SHEETS
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.studio_gallery import PIXELS, RECORDINGS, draw, refresh, times_ms


async def test_the_engine_draws_the_same_in_this_python_as_in_micropython(monkeypatch):
    monkeypatch.setattr(studio_gallery, "FRAMES", 5)
    effects = built_in_effects()
    takes = [
        Take(effect, emitters, PIXELS, list(times_ms(definition)))
        for effect, definition in effects.items()
        for emitters in ("RGB", "AWC")
    ]
    for take, frames in zip(takes, await frames_of(takes), strict=True):
        wanted = [[round(0xFFFF * v) for pixel in frame for v in pixel] for frame in frames]
        assert list(map(list, draw(effects[take.effect], take.emitters, FIRMWARE))) == wanted, take


def test_a_checkout_gets_the_recordings_when_it_lacks_them_or_they_are_old(tmp_path):
    path = tmp_path / RECORDINGS
    path.parent.mkdir(parents=True)
    refresh(tmp_path)
    made = path.read_bytes()
    found = json.loads(made)
    with Image.open(io.BytesIO(b64decode(found["picture"]))) as picture:
        left = PIXELS * found["columns"].index("RGB progress")
        assert [picture.getpixel((left + x, 9)) for x in (0, 23)] == [(0, 200, 252), (0, 0, 0)]
    assert found["chip"]["primaries"] == list(map(list, SHEETS["lc8812b"].primaries))
    path.write_text("kept")
    refresh(tmp_path)
    assert path.read_text() == "kept"
    os.utime(path, (0, 0))
    refresh(tmp_path)
    assert path.read_bytes() == made
