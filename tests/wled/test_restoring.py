"""Converted files, restored on the firmware, light the LEDs that WLED would."""

from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.wled import plan
from pixelchain_tools.simulator.world import ARTNET_PORT
from tests import ddp, dmx
from tests.rig import BLUE, DARK, RED, pwm, until
from tests.wled.samples import button, cfg, convert, output, presets, segment


async def restore(rig, *files):
    """As `pixelchain convert` makes it, with no board to ask. Returns the lights by name."""
    await Backup.from_bytes(convert(*files).backup.to_bytes()).restore(rig.client)
    chains = rig.client.snapshot.chains.values()
    ids = {each.name: each.id for chain in chains for each in (chain, *chain.segments)}
    for chain in chains:
        await rig.set(chain.id, on=False, transition_ms=0)
    return ids


async def test_segments_on_reversed_and_skipping_outputs(make_rig):
    rig = await make_rig()
    outputs = output(16, 6, skip=1), output(3, 4, start=6, rev=True, skip=2)
    saved = presets(segment(0, 2, "Sink"), segment(5, 7, "Corner"), segment(9, 10, "End"))
    ids = await restore(rig, cfg(*outputs, def__ps=1), saved)
    for chain in rig.client.snapshot.chains.values():
        for each in chain.segments:
            await rig.show(each.id, RED if each.name == "Corner" else BLUE)
    assert set(ids) == {"Küche 1", "Küche 2", "Sink", "Corner", "End"}
    # WLED's pixel n of a reversed output is LED `skip + len - 1 - n`.
    strips = rig.world.wiring.strips
    assert pwm(strips[16]) == [DARK, BLUE, BLUE, DARK, DARK, DARK, RED]
    assert pwm(strips[3]) == [DARK, DARK, BLUE, DARK, DARK, RED]


async def test_each_type_gets_the_bytes_that_wled_sends(make_rig):
    rig = await make_rig()
    red_on_the_wire = {
        4: ({"order": 2}, "00ff00"),
        5: ({"type": 30, "order": 0x22}, "00ff0000"),
        13: ({"type": 32, "order": 1}, "ff00000000"),
        14: ({"type": 28}, "00ff00000000"),
        23: ({"type": 51, "pin": [23, 18], "freq": 1000}, "ff0000ff"),
    }
    rows = enumerate(red_on_the_wire.items())
    outputs = [output(**{"pin": pin, "pixels": 1, "start": n} | row[0]) for n, (pin, row) in rows]
    await restore(rig, cfg(*outputs))
    for chain in rig.client.snapshot.chains.values():
        await rig.show(chain.id, (*RED, 0) if chain.chip.emitters == "RGBW" else RED)
    strips = rig.world.wiring.strips
    for pin, (_, word) in red_on_the_wire.items():
        assert strips[pin].pixels()[0].received.hex() == word


async def test_the_relay_and_the_button_go_on_working(make_rig):
    rig = await make_rig()
    changes = {"hw__relay": {"pin": 15, "rev": True}, "hw__btn__ins": [button(2, 0)]}
    (light,) = (await restore(rig, cfg(light__tr__dur=1, **changes))).values()
    pins, strip = rig.world.pins, rig.world.wiring.strips[16]
    await until(lambda: pins.level(15) == 1)
    rig.world.wiring.attach_relay(15, active_high=False)
    await pins.play(0, False, True, True, False)  # Longer, since BOOT's watcher reads this pin too.
    await until(lambda: rig.state(light).on and DARK not in pwm(strip))
    assert pins.level(15) == 0


async def test_a_sender_that_fed_wled_lights_the_same_pixels(make_rig):
    rig = await make_rig()
    live = {"en": True, "port": 6454, "maxbri": True, "dmx": {"uni": 0, "addr": 7, "mode": 4}}
    file = cfg(output(16, 100), output(4, 100, start=100, type=30), if__live=live)
    file["hw"]["led"]["maxpwr"] = 0
    await restore(rig, file)
    # WLED takes whole RGB pixels from its address on, and 170 from each universe after the first.
    pixels, strips = dmx.picture(200), rig.world.wiring.strips
    frame = dmx.universes(bytes(6) + dmx.channels_of(pixels), first=0)
    ddp.send(rig.world.ports[ARTNET_PORT], *(dmx.artnet(*each) for each in frame))
    wanted = pixels[:100] + [(*pixel, 0) for pixel in pixels[100:]]
    await until(lambda: pwm(strips[16]) + pwm(strips[4]) == wanted)


async def test_older_firmware_gets_a_lower_limit_in_place_of_the_current(make_rig):
    older = (await make_rig(release="0.2.0")).client.description
    for led_ma, supply_ma, words in ((114, 1000, "became 1000 mA"), (15, 2000, "will dim sooner")):
        conversion = convert(cfg(output(ledma=led_ma), **{"light__scale-bri": 25}), None, older)
        config, notes = conversion.backup.config, " ".join(conversion.notes)
        assert (config["supply_ma"], words in notes) == (supply_ma, True)
        assert not {"pixel_ma", "max_percent"} & set(config["chains"][0])
        assert "factor of 25% was left out: it needs newer firmware" in notes


async def test_what_a_board_lacks_is_left_out_and_the_rest_restores(make_rig):
    rig = await make_rig()
    outputs = output(16, rev=True), output(7, start=30), output(4, start=60, type=32)
    file = cfg(*outputs, hw__relay__pin=1, hw__btn__ins=[button(2, 0), button(6, 13)])
    board = rig.client.description
    for each, told in (
        (rig, ("offer GPIO 7", "offer GPIO 1", "does not read touch pads")),
        (
            await make_rig(release="0.1.0"),
            ("WS2805 needs newer", "reversal was left out", "no power, was left out", "Button 0,"),
        ),
    ):
        conversion = convert(file, None, each.client.description)
        assert [words for words in told if words not in " ".join(conversion.notes)] == []
        await conversion.backup.restore(each.client)
    assert [chain.pixels for chain in each.client.snapshot.chains.values()] == [30]
    # With no board to ask, the converter goes by these.
    assert set(plan.FEATURES) <= set(board.features)
    limits = board.max_chains, board.max_pixels, board.max_segments, board.spi_buses
    assert limits == (plan.MOST_CHAINS, plan.MOST_PIXELS, plan.MOST_SEGMENTS, plan.MOST_SPI_BUSES)
