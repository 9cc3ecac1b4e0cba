"""The command for texts, on the small board: its checks, its memory and its power."""

from custom_components.pixelchain.api.lettering import Banner, draw_text
from tests.rig import pwm, refusal, until

PANEL = {"kind": "matrix", "width": 32, "height": 8, "columns": True}
CHARGED_BYTES = 2180  # What the budgets reckon for "Hello world" on it.
BLOCK = Banner((255,) * 40, 8, 1, 0)


async def test_a_text_keeps_to_the_budget_and_to_its_picture(make_rig):
    rig = await make_rig("small")
    chain, _ = await rig.add("sk6812_rgbw", 256, budget_ma=900)
    client = rig.client
    assert (await refusal(client.show_text(chain, BLOCK, 9))).details["field"] == "light"
    await client.put_chain({"id": chain, "shape": PANEL})
    await rig.settle()
    strip = rig.world.wiring.strips[client.snapshot.chains[chain].pins[0]]
    for duration_ms in (9, 0):  # MicroPython keeps the names of a job that it has once loaded.
        await client.show_text(chain, BLOCK, duration_ms)
    await until((rig.world.flash / "state.json").exists)  # And those of the job that saves it.
    await rig.settle()
    before = await rig.live_bytes()
    for field, value in (("rows", 9), ("scale", 2), ("top", 1), ("step_ms", -1)):
        fields = {"light": chain, "duration_ms": 9, "rows": 8, field: value}
        refused = await refusal(client.request("show_text", b"\xff", **fields))
        assert refused.details["field"] == field

    await client.show_text(chain, draw_text("Hello world", 32, 8), 60_000, step_ms=20)
    assert min([await rig.live_bytes() for _ in range(3)]) - before < CHARGED_BYTES
    await client.show_text(chain, BLOCK, 0)
    await rig.settle()

    drawn_ma = rig.record(strip, lambda strip: strip.draw_ma())
    await client.show_text(chain, BLOCK, 60_000, step_ms=9, color=[255] * 4, brightness=255)
    await until(lambda: all(map(any, pwm(strip))))
    assert 600 < max(drawn_ma) <= 900
