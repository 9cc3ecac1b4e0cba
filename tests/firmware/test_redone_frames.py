"""A frame that needs the heap still shows, and does not go unnoticed."""

import json
import random
from contextlib import suppress

import pytest

from custom_components.pixelchain.api import RefusedError
from custom_components.pixelchain.api.library import pack
from tests.effects import any_definition
from tests.rig import altered_firmware, only_in_the_soak, pwm, refusal, rounds, until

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


@only_in_the_soak
async def test_the_stack_has_room_for_a_frame_wherever_a_job_gives_way(make_rig, tmp_path):
    rig = await make_rig("32-bit", start=False)
    eager = (
        ("system/scheduler.py", "not 0 <= ticks_diff(start_ms, _round_ms) < _slice_ms", "True"),
        ("render/renderer.py", "_FRAME_US = const(8000)", "_FRAME_US = const(0)"),
    )
    rig.board.install(source=altered_firmware(tmp_path / "source", *eager))
    await rig.start()
    chain, _ = await rig.add(
        "sk9822", budget_ma=60, segments=[{"name": "A", "start": 0, "pixels": 3}]
    )
    await rig.show(chain, effect="fire")
    value = 5
    for _ in range(4):
        value = {"follow": "saw", "from": value}
    deepest = pack({"version": 1, "layers": [{"type": "ramp", "size": value}]})
    for _ in range(rounds(1, 3)):
        for command in (
            lambda: rig.client.put_saved("effect", "Deep", deepest),
            lambda: rig.client.try_effect(chain, 50, deepest),
            lambda: rig.client.save_pattern(chain, "Still"),
            lambda: rig.client.paint(chain + 1, [2700, 6000], gradient=True),
            lambda: rig.client.notify(chain, 50, effect="pattern:Still"),
            lambda: rig.client.put_chain({"id": chain, "resend_s": 5}),
            lambda: refusal(rig.client.try_effect(chain, 50, deepest.replace(b"5", b"-5"))),
            rig.client.connect,
        ):
            await rig.set(chain, effect="plasma", transition_ms=0)
            await rig.set(chain, effect="fire", transition_ms=60_000)  # A fade goes deepest.
            await command()
    dice = random.Random(5)
    for _ in range(300):  # A refusal reads its sentence from the flash.
        if len(text := json.dumps(any_definition(dice)).encode()) <= 2000:
            with suppress(RefusedError):
                await rig.client.try_effect(chain + 1, 0, text)
    assert (await rig.client.request("status"))["redone_frames"] == 0
