"""The relay for the LEDs' supply, buttons and switches, and the console's pins."""

import asyncio

import pytest

from tests.rig import BLUE, DARK, RED, WHITE, pwm, refusal, until
from tests.wire import dial
from tests.wled import samples

RELAY, BUTTON = 25, 26


def levels(rig):
    return [change.level for change in rig.world.pins.changes(RELAY)]


async def with_relay(rig, **settings):
    settings = {"pin": RELAY, "settle_ms": 80, "off_delay_ms": 200} | settings
    await rig.client.request("set_relay", relay=settings)
    await rig.settle()
    rig.world.wiring.attach_relay(
        RELAY, active_high=settings.get("active_high", True), settle_ms=80
    )


@pytest.mark.parametrize("active_high", [True, False])
async def test_the_relay_closes_before_the_first_frame_and_opens_after_the_last(
    small_rig, active_high
):
    """A frame to a strip with no supply would fail the rig's own check."""
    rig, on, off = small_rig, int(active_high), int(not active_high)
    (chain, strip), (other, other_strip) = await rig.add(), await rig.add("sk9822")
    await with_relay(rig, active_high=active_high)
    assert (await rig.client.status()).power[chain].draw_ma == 0
    await rig.show(chain, RED)
    await until(lambda: set(pwm(strip)) == {RED})
    assert set(pwm(other_strip)) == {DARK}
    assert (await rig.client.status()).power[other].draw_ma == 8

    await rig.set(chain, on=False, transition_ms=700)
    await rig.set(other, flash="short")
    await rig.client.request("notify", light=chain, effect="blink", duration_ms=2500)
    await until(lambda: levels(rig) == [off, on, off])
    changes = rig.world.pins.changes(RELAY)
    assert changes[2].t_us - changes[1].t_us > 2_700_000
    assert (await rig.client.status()).power[other].draw_ma == 0


@pytest.mark.parametrize(
    ("command", "fields"),
    [
        ("set", {"on": True, "brightness": 255, "color": RED, "transition_ms": 1000}),
        ("wipe", {"on": True, "brightness": 255, "color": RED, "transition_ms": 1000}),
    ],
)
async def test_a_fade_or_a_wipe_from_off_starts_once_the_supply_has_settled(
    small_rig, command, fields
):
    chain, strip = await small_rig.add(pixels=20)
    await with_relay(small_rig, settle_ms=1000)
    reds = small_rig.record(strip, lambda strip: sum(red for red, _, _ in pwm(strip)))
    await small_rig.client.request(command, light=chain, **fields)
    await until(lambda: set(pwm(strip)) == {RED})
    assert reds == sorted(reds)
    assert reds[0] < reds[-1] / 2
    assert len(reds) > 5


async def test_a_notification_from_off_is_not_spent_while_the_supply_settles(small_rig):
    chain, strip = await small_rig.add()
    await with_relay(small_rig, settle_ms=1000)
    small_rig.writes.clear()
    await small_rig.client.request(
        "notify", light=chain, color=BLUE, brightness=255, duration_ms=900
    )
    await until(lambda: set(pwm(strip)) == {BLUE})
    await until(lambda: set(pwm(strip)) == {DARK})
    closed_us = small_rig.world.pins.changes(RELAY)[1].t_us
    assert small_rig.writes[-1].t_us - closed_us > 1_850_000


async def test_the_relay_still_opens_after_an_edit_that_leaves_the_chains_running(small_rig):
    rig = small_rig
    chain, _ = await rig.add()
    await with_relay(rig)
    await rig.edit(chain, name="Renamed")
    await rig.client.set(chain, on=True)
    await rig.client.set(chain, on=False)
    await until(lambda: levels(rig) == [0, 1, 0])


async def test_the_relay_does_not_chatter_at_an_edit_a_restart_or_power_on(small_rig):
    rig = small_rig
    chain, strip = await rig.add()
    await with_relay(rig)
    await rig.show(chain, RED)
    await rig.edit(chain, order="GRB", gains=[100, 90, 100])
    await rig.client.request("restart")
    await rig.next_boot(1)
    await rig.client.request("probe", chain_id=chain, marks=[1])
    await rig.client.request("probe", chain_id=chain)
    assert levels(rig) == [0, 1]
    await rig.restart()
    await until(lambda: set(pwm(strip)) == {RED})
    assert levels(rig) == [0, 1, None, 1]


async def test_pins_are_checked_for_what_they_are_to_do(make_rig):
    rig = await make_rig()
    await rig.add()
    for command, part, code in [
        ("relay", {"pin": 4}, "pin_in_use"),
        ("relay", {"pin": 1}, "pin_console"),
        ("relay", {"pin": 34}, "pin_input_only"),
        ("buttons", [{"name": "A", "pin": 3}], "pin_console"),
        ("buttons", [{"name": "A", "pin": 0, "kind": "switch"}], "pin_button"),
        ("buttons", [{"name": "A", "pin": 34, "light": 99}], "unknown_light"),
        ("buttons", [{"name": str(n), "pin": 32 + n} for n in range(5)], "too_many_buttons"),
    ]:
        assert (await refusal(rig.client.request(f"set_{command}", **{command: part}))).code == code


async def test_leds_on_the_consoles_pin_cannot_stop_the_firmware(small_rig):
    chain, strip = await small_rig.add(data_pin=3)
    small_rig.board.type_on_console(b"\x03")
    await small_rig.show(chain, RED)
    assert set(pwm(strip)) == {RED}
    assert {1, 3} <= set(small_rig.client.description.caution_pins)


async def push(rig, pin=BUTTON, times=1):
    await rig.world.pins.play(pin, *[True, False] * times)


async def test_a_button_toggles_and_dims_with_no_client(small_rig):
    rig = small_rig
    chain, strip = await rig.add(pixels=2, segments=[{"name": "Part", "start": 0, "pixels": 1}])
    await rig.set(chain, on=False, color=WHITE, brightness=255)
    await rig.client.request("set_buttons", buttons=[{"name": "Wall", "pin": BUTTON, "light": 2}])
    await rig.client.close()
    await push(rig)
    await until(lambda: pwm(strip) == [WHITE, DARK])
    rig.world.pins.press(BUTTON)
    await until(lambda: pwm(strip)[0][0] < 150)
    await rig.world.pins.play(BUTTON, False)
    await asyncio.sleep(0.5)
    assert 0 < pwm(strip)[0][0] < 150
    rig.world.pins.press(BUTTON)
    await until(lambda: pwm(strip) == [WHITE, DARK])
    rig.world.pins.release(BUTTON)

    await rig.client.connect()
    await rig.edit(chain, segments=[])
    assert rig.client.snapshot.config["buttons"][0]["light"] == 0


async def test_each_gesture_is_one_event_and_a_switch_toggles_every_chain(small_rig):
    rig = small_rig
    chain, strip = await rig.add()
    await rig.set(chain, color=BLUE, brightness=255)
    switch = {"name": "Door", "pin": 27, "kind": "switch", "active_high": True}
    buttons = [{"name": "Bell", "pin": BUTTON, "light": 0}, switch]
    await rig.client.request("set_buttons", buttons=buttons)
    async with dial(rig.board.port) as wire:
        await wire.log_in(rig.board.key)

        async def event():
            while (message := await wire.receive())["type"] != "button":
                pass
            return message["button"], message["event"]

        await push(rig)
        assert await event() == (2, "press")
        await push(rig, times=2)
        assert await event() == (2, "double_press")
        rig.world.pins.press(BUTTON)
        assert await event() == (2, "hold")
        rig.world.pins.release(BUTTON)
        assert await event() == (2, "release")
        assert set(pwm(strip)) == {DARK}
        for level, color in ((1, BLUE), (0, DARK)):
            rig.world.pins.press(27, level)
            assert await event() == (3, "press")
            await until(lambda: set(pwm(strip)) == {color})  # noqa: B023


async def test_leds_on_the_boot_pin_work_and_are_no_presses(make_rig):
    """As on the Dig-Octa."""
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    outputs = [samples.output(pin, 400, 400 * n) for n, pin in enumerate((0, 2))]
    file = samples.cfg(*outputs, hw__led__maxpwr=0)
    config = samples.convert(file, None, rig.client.description).backup.config
    await rig.client.put_config(config)  # On other pins, such long chains would get UARTs.
    await rig.restart()
    await rig.show(1, RED)
    assert set(pwm(rig.world.wiring.strips[0])) == {RED}
    assert (await refusal(rig.edit(2, output="uart"))).code == "no_uart"

    async def hold(milliseconds):
        for pin, skip_ms in ((0, 0), (0, milliseconds), (None, 0)):
            rig.world.pressed_pin = pin
            await rig.skip(skip_ms)

    await hold(12_000)
    assert (rig.board.boots, rig.board.chip.radio.is_active[1]) == (2, False)
    await rig.client.remove_chain(1)
    assert (await refusal(rig.client.set_relay({"pin": 0}))).code == "pin_button"
    await rig.skip(500)
    await hold(4000)
    await until(lambda: rig.board.chip.radio.is_active[1])


async def test_dimming_with_the_boot_button_resets_nothing(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    await rig.add()
    await rig.client.request("set_buttons", buttons=[{"name": "Boot", "pin": 0}])
    await rig.skip(61_000)
    for pin, skip_ms in ((0, 0), (0, 12_000), (None, 0)):
        rig.world.pressed_pin = pin
        await rig.skip(skip_ms)
    await asyncio.sleep(0.3)
    assert (rig.board.boots, rig.board.chip.radio.is_active[1]) == (1, False)
    assert rig.state(1).on
