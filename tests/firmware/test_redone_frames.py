"""A frame that needs the heap still shows, and does not go unnoticed."""

import pytest

from tests.rig import altered_firmware, pwm, until

DRAWING = "        step_ms = ticks_diff(now, self._drawn_ms)\n"


async def test_the_first_is_logged_and_fails_the_rig(make_rig, tmp_path):
    rig = await make_rig("32-bit", start=False)
    allocating = ("lights/effect_source.py", DRAWING, DRAWING + "        step_ms = [step_ms][0]\n")
    rig.board.install(source=altered_firmware(tmp_path / "source", allocating))
    await rig.start()
    chain, strip = await rig.add()
    shown = rig.record(strip, lambda strip: tuple(pwm(strip)))
    await rig.show(chain, effect="rainbow", speed=100)
    await until(lambda: len(set(shown)) > 5)
    assert rig.board.console_text().count("Frame redone: MemoryError") == 1
    rig.expect_traceback = True
    with pytest.raises(AssertionError, match="A frame was redone"):
        rig.check_clean()
    rig.expect_redone_frame = True
