"""What the board accepts runs, on the small board, whatever clients then do."""

import asyncio
import json
import random
from contextlib import AsyncExitStack, suppress

import pytest

from custom_components.pixelchain import api
from custom_components.pixelchain.api import playlists
from custom_components.pixelchain.api.colors import pack_colors
from custom_components.pixelchain.api.looks import Look
from tests.rig import RED, altered_firmware, pwm, refusal, rounds, until
from tests.wire import dial, frame

PROMISED = {
    "one chain": [(1500, 0)],
    "four chains": [(375, 0)] * 4,
    "segments": [(576, 24)],
}


def segments(pixels, count):
    size = pixels // max(1, count)
    return [{"name": f"Part {n}", "start": size * n, "pixels": size} for n in range(count)]


async def everyday_command(client, dice):
    chain, light = dice.choice(list(client.snapshot.places().values()))
    color = [dice.randrange(256) for _ in chain.chip.emitters[:4]]
    fields = dice.choice(
        [
            {"on": False},
            {"on": True, "brightness": dice.randint(1, 255)},
            {"on": True, "color": 3000 if chain.chip.whites_only else color},
            {"on": True, "color": dice.randint(2000, 6000)},
            {"on": True, "effect": dice.choice(chain.chip.effects)},
            {"on": True, "effect": dice.choice(chain.chip.effects)},
            {"speed": dice.randint(0, 100), "palette": dice.choice(chain.chip.palettes)},
        ]
    )
    await client.set_light(light.id, transition_ms=dice.choice((0, 300, 60_000)), **fields)


async def use_definition(client, dice, light):
    name = dice.choice(("fireworks", "juggle", "fire"))
    definition = api.library.pack(await client.get_saved("effect", name))
    await client.put_saved("effect", "Mine", definition)
    await client.try_effect(light.id, 900, definition)


async def use_playlist(client, light):
    steps = [{"effect": e, "duration_ms": 400, "transition_ms": 200} for e in ("fire", "comet")]
    await client.put_saved("playlist", "Show", playlists.pack({"steps": steps}))
    await client.set_light(light.id, on=True, effect="playlist:Show")


async def rare_command(client, dice):
    chain, light = dice.choice(list(client.snapshot.places().values()))
    patterns = [
        f"pattern:{n}" for n, e in client.snapshot.patterns.items() if e == chain.chip.emitters
    ]
    gains = [dice.randint(50, 100)] * len(chain.chip.emitters)
    job = dice.choice(
        [
            lambda: client.paint(light.id, [RED, 2700], count=light.pixels),
            lambda: client.paint(light.id, [(9, 9, 9)] * min(light.pixels, 2000)),
            lambda: client.preview(light.id, light.pixels),
            lambda: client.request("save_pattern", light=light.id, name=f"{chain.id}"),
            lambda: client.set_light(light.id, on=True, effect=dice.choice(patterns or [None])),
            lambda: client.request("notify", light=light.id, effect="comet", duration_ms=900),
            lambda: client.request("wipe", light=light.id, on=True, transition_ms=900),
            lambda: client.request(
                "put_chain", chain={"id": chain.id, "resend_s": dice.randrange(9)}
            ),
            client.connect,
            lambda: client.put_pattern("Sent", chain.chip.emitters, bytes(range(240)) * 20),
            lambda: use_definition(client, dice, light),
            lambda: client.notify(
                light.id, 900, also=[s.id for s in chain.segments], effect="fire"
            ),
            lambda: client.put_chain({"id": chain.id, "gains": gains}),
            lambda: client.mark(light.id, "Door", 0, dice.choice((RED, 2700)), blink=True),
            lambda: client.unmark(chain.id),
            lambda: use_playlist(client, light),
            lambda: client.dim([light.id], dice.choice(("up", "down", "stop"))),
        ]
    )
    try:
        await job()
    except api.RefusedError as error:
        no_room = error.code.startswith(("no_room", "no_memory", "too_many_marks"))
        assert no_room or error.code in ("light_is_off", "name_in_use")  # noqa: PT017


async def live_a_while(rig, dice, commands):
    """Every light runs its own effect, and three clients listen."""
    rig.world.on_write.remove(rig.writes.append)
    for chain, light in rig.client.snapshot.places().values():
        await rig.client.set_light(light.id, on=True, effect=dice.choice(chain.chip.effects))
    others = [await rig.new_client() for _ in range(2)]
    for _ in range(commands):
        await (everyday_command if dice.random() < 0.8 else rare_command)(rig.client, dice)
    for chain in rig.client.snapshot.chains:
        await rig.client.request("notify", light=chain, duration_ms=0)
        await rig.set(chain, on=False, transition_ms=0)
    for light in rig.client.snapshot.lights:
        await rig.client.unmark(light)
    strips = [rig.world.wiring.strips[c.pins[0]] for c in rig.client.snapshot.chains.values()]
    await until(lambda: not any(any(map(any, pwm(strip))) for strip in strips))
    await rig.board.gauges.collect()
    assert rig.world.model != "ESP32" or rig.board.gauges.areas == 2
    for client in others:
        await client.close()
    assert "no memory" not in rig.board.console_text()


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("layout", PROMISED)
async def test_the_promised_capacity_never_refuses_an_everyday_command(small_rig, layout):
    for pixels, parts in PROMISED[layout]:
        await small_rig.add("ws2812b", pixels, segments=segments(pixels, parts))
    await live_a_while(small_rig, random.Random(1), rounds(50, 2000))
    await small_rig.restart()
    assert small_rig.client.snapshot.health.problems == ()
    assert small_rig.board.chip.radio.joined


async def test_a_client_can_connect_while_every_segment_fades_between_the_longest_effects(
    small_rig,
):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 576, segments=segments(576, 24))
    parts = [segment.id for segment in rig.client.snapshot.chains[chain].segments]
    await rig.new_client(), await rig.new_client()
    for part in parts:
        await rig.client.set_light(part, on=True, effect="juggle")
    await rig.set(chain, brightness=9, transition_ms=60_000)
    for part in parts:
        await rig.set(part, color=RED, effect="fireworks", transition_ms=60_000, keep_fades=True)
    await rig.client.connect()
    await rig.client.preview(chain, 256)
    await rig.set(chain, on=False)
    assert (rig.board.gauges.areas, rig.board.boots) == (2, 1)


async def test_the_longest_chain_that_can_be_painted_takes_two_pictures_at_once(small_rig):
    rig = small_rig
    chain, strip = await rig.add("ws2812b", 1550)
    await rig.show(chain, effect="rainbow")
    painters = [await rig.new_client() for _ in range(2)]
    paintings = [
        client.request("paint", pack_colors([RED] * 1550), light=chain) for client in painters
    ]
    assert dict in map(type, await asyncio.gather(*paintings, return_exceptions=True))
    await until(lambda: set(pwm(strip)) == {RED})
    assert rig.board.gauges.areas == 2


async def test_a_thousand_pixels_can_be_painted_one_by_one_and_edited(small_rig):
    chain, strip = await small_rig.add("ws2812b", 1000)
    await small_rig.show(chain, effect="rainbow")
    await small_rig.paint(chain, [api.Emitters(n % 256, n // 256, 7) for n in range(1000)])
    await small_rig.client.request("save_pattern", light=chain, name="Mine")
    await small_rig.edit(chain, pixels=999)
    await small_rig.set(chain, effect="pattern:Mine", transition_ms=0)
    await small_rig.set(chain, effect="picture", transition_ms=0)
    strip = small_rig.world.wiring.strips[4]
    await until(lambda: pwm(strip) == [(n % 256, n // 256, 7) for n in range(999)])


@pytest.mark.timeout(3600)
@pytest.mark.parametrize(
    ("model", "seed"),
    [("ESP32", seed) for seed in range(rounds(2, 12))]
    + [(model, 20) for model in ("ESP32-C3", "ESP32-S3", "ESP32-C6")[: rounds(1, 3)]],
)
async def test_a_board_filled_to_what_it_says_fits_lives_on(make_rig, model, seed):
    rig, dice = await make_rig("small", model=model), random.Random(seed)
    kinds = [("ws2812b", {}), ("sk6812_rgbw", {"ddp": True}), ("ws2815", {}), ("lc8812wwa", {})]
    kinds = [("sk9822", {"current_mode": "per_pixel"}), *dice.choices(kinds, k=dice.randint(0, 3))]
    for chip, settings in dice.sample(kinds, len(kinds)):
        chain, _ = await rig.add(chip, 40, segments=segments(40, dice.randint(0, 3)), **settings)
    for more in ({"segments": segments(40, dice.randint(0, 20))}, {"pixels": 3900}):
        try:
            await rig.edit(chain, **more)
        except api.RefusedError as error:
            fits = {"pixels": error.details["fits_pixels"]}
            if "segments" in more:
                fits = {"segments": more["segments"][: error.details["fits_segments"]]}
            await rig.edit(chain, **fits)
    await live_a_while(rig, dice, rounds(30, 1000))


async def test_what_does_not_fit_is_refused_with_what_would(small_rig):
    rig = small_rig
    chain, strip = await rig.add("ws2812b", 100)
    await rig.show(chain, RED)
    stored, room = (rig.world.flash / "config.json").read_bytes(), rig.client.snapshot.room
    error = await refusal(rig.edit(chain, pixels=4000))
    most = error.details["fits_pixels"]
    assert (error.code, error.details["name"], most) == ("no_memory", "Chain 0", 100 + room.pixels)
    assert f"Chain 0 can have at most {most} pixels" in str(error)
    assert (await refusal(rig.add("ws2812b", room.new_chain_pixels + 1))).code == "no_memory"
    assert (await refusal(rig.edit(chain, pixels=most + 1))).details["fits_pixels"] == most
    assert (rig.world.flash / "config.json").read_bytes() == stored
    assert set(pwm(strip)) == {RED}

    await rig.edit(chain, pixels=most)
    assert rig.client.snapshot.room.pixels == 0
    assert (await refusal(rig.paint(chain, [2700]))).code == "no_room_to_paint"
    assert not rig.state(chain).painted


async def test_psram_takes_the_largest_configuration(make_rig):
    rig = await make_rig("small", psram=True)
    chain, strip = await rig.add("sk6812_rgbw", 4096, segments=segments(4096, 32))
    await rig.paint(chain, [2700, 6000], gradient=True)
    assert all(map(any, pwm(strip)))


async def test_a_stored_configuration_that_no_longer_fits_is_kept_and_partly_runs(small_rig):
    rig, path = small_rig, small_rig.world.flash / "config.json"
    first, _ = await rig.add("ws2812b", 1000, segments=segments(1000, 4))
    second, _ = await rig.add("ws2812b", 10)
    for chain in (first, second):
        await rig.show(chain, RED)
    await rig.board.stop()
    config = json.loads(path.read_text())
    config["chains"][1]["pixels"] = 3000
    path.write_text(json.dumps(config))
    await rig.start()
    health = (await rig.client.request("get"))["health"]["problems"]
    running = {
        each["subject"]: (each["running_pixels"], each["running_segments"]) for each in health
    }
    assert running[first] == (1000, 0)
    assert 1000 < running[second][0] < 3000
    assert (
        pwm(rig.world.wiring.strips[rig.client.snapshot.chains[second].pins[0]]).count(RED)
        == running[second][0]
    )
    assert json.loads(path.read_text()) == config
    assert (await refusal(rig.set(2, on=False))).code == "not_running"

    await rig.edit(first, name="Still editable")
    assert (await refusal(rig.edit(second, pixels=3001))).code == "no_memory"
    await rig.edit(second, pixels=100)
    assert rig.client.snapshot.health.problems == ()
    assert rig.state(2).color == RED


async def test_an_edit_that_finds_no_gap_restarts_and_the_leds_hold(make_rig, tmp_path):
    line = "    installation.chains.append(chain)\n    try:\n"
    no_gap = (
        "        if config['pixels'] == 9 and installation.renderer.strips: raise MemoryError\n"
    )
    rig = await make_rig("small", start=False)
    change = ("config/visiting/applying.py", line, line + no_gap)
    rig.board.install(source=altered_firmware(tmp_path / "source", change))
    await rig.start()
    chain, strip = await rig.add(pixels=8, strip_length=9, power_on="off")
    await rig.show(chain, RED)
    shown = rig.record(strip, pwm)
    await rig.edit(chain, pixels=9)
    assert (rig.board.boots, rig.client.snapshot.health.restart_cause) == (2, "edit")
    assert shown == [[RED] * 9]


@pytest.mark.parametrize("left_bytes", [1000, 0], ids=["deaf", "poll fails"])
async def test_a_starved_network_leads_to_a_restart_and_never_to_safe_mode(make_rig, left_bytes):
    rig = await make_rig("small", start=False, heap="200K")
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add(power_on="off")
    await rig.show(chain, RED)
    shown, skipped_ms, rig.expect_traceback = rig.record(strip, pwm), 0, True
    for boots in range(1, rounds(2, 5)):
        await rig.board.gauges.starve(left_bytes)
        since_ms = skipped_ms
        while rig.board.boots == boots:
            skipped_ms += 1000
            rig.world.publish("skipped", skipped_ms)
            await asyncio.sleep(0.2)
        assert skipped_ms - since_ms < 20_000
        await rig.next_boot(boots)
    health = rig.client.snapshot.health
    assert (health.restart_cause, health.problems) == ("network_memory", ())
    assert {color for pixels in shown for color in pixels} == {RED}


async def test_large_messages_that_stall_take_nothing_from_the_network(small_rig):
    await small_rig.add("ws2812b", 576, segments=segments(576, 24))
    await small_rig.client.close()
    async with AsyncExitStack() as stack:
        wires = [await stack.enter_async_context(dial(small_rig.board.port)) for _ in range(3)]
        for wire in wires:
            await wire.log_in(small_rig.board.key)
        message = b'{"type":"status","id":7}\n' + bytes(10_000)
        frames = [frame(wire.sealed(message)) for wire in wires]
        for wire, whole in zip(wires, frames, strict=True):
            wire.writer.write(whole[:-1])
            await asyncio.sleep(0.1)
        for wire, whole in zip(wires, frames, strict=True):
            wire.writer.write(whole[-1:])
        replies = [await wire.reply() for wire in wires]
        assert {reply["id"] for reply in replies} == {7}
        assert "no_memory" in [reply.get("code") for reply in replies]
        for wire in wires:
            assert (await wire.ask({"type": "status", "id": 8}))["type"] == "result"
    assert small_rig.board.gauges.areas == 2


async def test_no_size_of_message_costs_its_connection(small_rig):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 576, segments=segments(576, 24))
    await rig.edit(chain, pixels=576 + rig.client.snapshot.room.pixels)
    boots = rig.board.boots
    for size in (2000, 9000, 20_000, 33_000, 40_000):
        name = await refusal(rig.client.set(chain, effect="x" * size))
        colors = await refusal(rig.client.request("paint", b"\7" * size, light=chain))
        assert {name.code, colors.code} <= {"no_memory", "too_long", "invalid_value"}
    await rig.show(chain, RED)
    assert (rig.board.gauges.areas, rig.board.boots) == (2, boots)


async def test_a_full_board_is_renamed_and_saves_an_effect_with_no_restart(small_rig):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 576, segments=segments(576, 24))
    await rig.edit(chain, pixels=576 + rig.client.snapshot.room.pixels)
    effects = rig.client.snapshot.chains[chain].chip.effects
    for light in rig.client.snapshot.lights:
        await rig.client.set(light, on=True, effect=effects[light], keep_segments=True)
    boots, before = rig.board.boots, dict(rig.client.snapshot.lights)
    await rig.new_client(), await rig.new_client()
    await rig.edit(chain, name="Stairs", transition_ms=5)
    definition = api.library.pack(await rig.client.get_saved("effect", "fireworks"))
    await rig.client.put_saved("effect", "Mine", definition)
    assert rig.client.snapshot.chains[chain].name == "Stairs"
    assert [each.effect for each in rig.client.snapshot.lights.values()] == [
        each.effect for each in before.values()
    ]
    assert (rig.board.gauges.areas, rig.board.boots) == (2, boots)


async def test_a_full_board_notifies_all_but_one_of_24_segments(small_rig):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 576, segments=segments(576, 24))
    await rig.edit(chain, pixels=576 + rig.client.snapshot.room.pixels)
    first, *others, _ = [segment.id for segment in rig.client.snapshot.chains[chain].segments]
    await rig.client.notify(first, 60_000, also=others, effect="breathe", color=list(RED))
    strip = rig.world.wiring.strips[4]
    await until(lambda: [n for n, pixel in enumerate(pwm(strip)) if pixel[0]] == [*range(552)])


async def test_a_notification_keeps_its_room_until_it_ends(small_rig):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 560, segments=segments(560, 24))
    first, *others = [segment.id for segment in rig.client.snapshot.chains[chain].segments][:16]
    await rig.client.notify(first, 60_000, also=others, effect="comet")
    stripes = {"colors": [RED, 2700], "count": 560}
    assert (await refusal(rig.client.paint(chain, **stripes))).code == "no_room_to_paint"
    await rig.client.notify(chain, 0)
    async with asyncio.timeout(15):
        while not rig.state(chain).painted:
            with suppress(api.RefusedError):
                await rig.paint(chain, **stripes)


async def test_whole_looks_that_a_full_board_cannot_take_at_once_go_in_halves(small_rig):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 576, segments=segments(576, 24))
    await rig.edit(chain, pixels=576 + rig.client.snapshot.room.pixels)
    look = Look(True, 200, RED, None, "ocean", 1, 2, "界" * 40, ("lava", 3, 4))
    lights = [segment.id for segment in rig.client.snapshot.chains[chain].segments]
    parts = [{"light": light, **look.exactly()} for light in lights]
    assert (await refusal(rig.client.request("set", light=chain, parts=parts))).code == "no_memory"
    await rig.client.set(chain, parts=parts, transition_ms=0)
    await until(lambda: sum(red > 0 for red, _, _ in pwm(rig.world.wiring.strips[4])) == 576)
    assert rig.board.gauges.areas == 2


async def test_long_edits_in_a_row_drop_no_other_client(make_rig):
    rig = await make_rig("small", psram=True)
    parts = [part | {"name": part["name"].ljust(40, "界")} for part in segments(64, 32)]
    chain, _ = await rig.add("ws2812b", 64, segments=parts)
    other = await rig.new_client()
    await asyncio.gather(*(rig.client.put_chain({"id": chain, "resend_s": n}) for n in range(9)))
    await other.status()
    assert other.snapshot.config == rig.client.snapshot.config


async def test_an_edit_during_a_dip_of_the_networks_memory_does_not_restart(small_rig):
    """A client that reads slowly causes such a dip."""
    chain, strip = await small_rig.add()
    await small_rig.show(chain, RED)
    await small_rig.board.gauges.starve(7500)
    reply = await small_rig.client.request("put_chain", chain={"id": chain, "order": "RGB"})
    await small_rig.board.gauges.starve(100_000)
    assert "restarting" not in reply
    await until(lambda: set(pwm(strip)) == {(0, 255, 0)})


async def test_a_check_says_what_an_edit_would_say_and_changes_nothing(small_rig):
    rig = small_rig
    await rig.add("ws2812b", 100)
    config, stored = await rig.client.get_config(), (rig.world.flash / "config.json").read_bytes()
    config["chains"][0]["pixels"] = 4000
    checked = await refusal(rig.client.request("put_config", config=config, check=True))
    assert checked.details == (await refusal(rig.client.put_config(config))).details
    config["chains"][0]["pixels"] = checked.details["fits_pixels"]
    await rig.client.request("put_config", config=config, check=True)
    assert (await rig.client.get_config())["chains"][0]["pixels"] == 100
    assert (rig.world.flash / "config.json").read_bytes() == stored


async def test_everyday_commands_and_polls_read_no_flash_after_a_quiet_spell(small_rig):
    rig = small_rig
    chain, _ = await rig.add("ws2812b", 300, segments=segments(200, 2))
    await rig.show(chain, effect="comet")
    await until(lambda: ("rename", "state.json") in rig.world.flash_log)
    await asyncio.sleep(3.6)
    async with rig.counting_flash() as cost:
        for fields in (
            {"on": False},
            {"on": True},
            {"brightness": 9},
            {"color": RED},
            {"color": 3000},
        ):
            await rig.client.set_light(chain, **fields)
        await rig.client.status()
        await rig.client.request("get")
    assert (cost.reads, cost.modules) == (0, [])
    async with rig.counting_flash() as cost:
        await rig.client.set_light(chain, effect="fire")
    assert cost.modules == []
    assert 0 < cost.reads < 200


async def test_the_free_memory_is_what_python_can_use_without_growing(small_rig):
    await small_rig.add("ws2812b", 1000)
    await asyncio.sleep(3.6)
    gauges = small_rig.board.gauges
    live_bytes = await gauges.collect()
    assert (await small_rig.client.status()).free_bytes == pytest.approx(
        gauges.area_bytes - live_bytes - 2048, abs=2048
    )
