"""A playlist's order and time, and what it costs a small board."""

import asyncio
import itertools
import shutil

from custom_components.pixelchain.api import library, playlists
from tests.firmware.test_capacity import segments
from tests.rig import BLUE, DARK, GREEN, RED, only_in_the_soak, pwm, refusal, rounds, until

COLORS = (RED, GREEN, BLUE, (255, 255, 0))
PERIOD_MS = 1 << 30


async def save(client, names, duration_ms, field="effect", transition_ms=0, **settings):
    times = {"duration_ms": duration_ms, "transition_ms": transition_ms}
    steps = [{field: name, **times} for name in names]
    await client.put_saved("playlist", "Show", playlists.pack({"steps": steps, **settings}))


async def test_a_shuffle_goes_by_the_shared_clock_and_plays_each_step_once_a_round(rig):
    light, strip = await rig.add("lc8812b", 2)
    client, step_ms, names = rig.client, 600_000, [str(n) for n in range(len(COLORS))]
    for name, color in zip(names, COLORS, strict=True):
        fields = {"effect": None, "palette": "auto", "speed": 50, "intensity": 50}
        preset = library.pack(fields | {"color": color, "brightness": 255})
        await client.put_saved("preset", name, preset)
    await save(client, names, step_ms, "preset", shuffle=True)

    async def set_clock(shared_ms):
        own_ms = (await client.request("clock"))["clock_ms"]
        await client.share_clock((shared_ms - own_ms) % PERIOD_MS)

    async def color_at(shared_ms):
        await rig.set(light, on=False, transition_ms=0)
        await until(lambda: pwm(strip)[0] == DARK)
        await set_clock(shared_ms)
        await rig.set(light, on=True, brightness=255, effect="playlist:Show", transition_ms=0)
        return await until(lambda: pwm(strip)[0] != DARK and pwm(strip)[0])

    seen = [await color_at(n * step_ms + 1000) for n in range(4 * rounds(4, 20))]
    orders = [tuple(seen[at : at + 4]) for at in range(0, len(seen), 4)]
    assert all(sorted(order) == sorted(COLORS) for order in orders)
    assert len(set(orders)) > 2
    assert all(one != other for one, other in itertools.pairwise(seen))
    await set_clock(PERIOD_MS - 100)  # It follows a clock that is set, and goes round with it.
    await asyncio.sleep(0.4)
    await until(lambda: pwm(strip)[0] == seen[0])


@only_in_the_soak
async def test_a_small_board_plays_on_many_segments_and_writes_nothing(small_rig):
    rig, client = small_rig, small_rig.client
    light, strip = await rig.add("lc8812b", 480, segments=segments(480, 16))
    await client.put_pattern("Red", "RGB", b"\xff\xff\0\0\0\0" * 100)
    await client.put_saved(
        "playlist",
        "Long",
        playlists.pack(
            {"steps": [{"preset": "\N{CHRISTMAS TREE}" * 40, "duration_ms": 21_600_000}] * 32}
        ),
    )
    assert len((await client.get_saved("playlist", "own:Long"))["steps"]) == 32
    await save(client, ["fireworks", "pattern:Red", "own:Gone", "juggle"] * 8, 600, "effect", 200)
    await client.set_relay({"pin": 26})
    await rig.set(light, on=True, brightness=255, effect="playlist:Show")
    await rig.restart()

    async def play(times):
        for _ in range(times):
            await until(lambda: set(pwm(strip)) == {RED})
            await until(lambda: set(pwm(strip)) != {RED})

    await play(3)  # The state is saved meanwhile.
    before, seen = await rig.live_bytes(), dict(rig.client.snapshot.lights)
    rig.world.flash_log.clear()
    await play(3)
    assert not rig.world.flash_log
    assert await rig.live_bytes() < before + 1500
    assert rig.client.snapshot.lights == seen


@only_in_the_soak
async def test_a_full_board_refuses_a_playlist_in_words(small_rig):
    light, _ = await small_rig.add("lc8812b", 8)
    await save(small_rig.client, ["fire"], 1000)
    full = await refusal(small_rig.edit(light, pixels=4000))
    await small_rig.client.put_chain({"id": light, "pixels": full.details["fits_pixels"]})
    await asyncio.sleep(3)
    await small_rig.restart()
    refused = await refusal(small_rig.set(light, on=True, effect="playlist:Show"))
    assert refused.code == "no_room_for_playlist"


@only_in_the_soak
async def test_older_firmware_shows_the_colour_of_a_light_that_was_playing(rig, make_rig):
    light, _ = await rig.add("lc8812b", 2)
    await save(rig.client, ["fire"], 1000)
    await rig.show(light, GREEN, effect="playlist:Show")
    await rig.board.stop()
    older = await make_rig(release="0.2.0", start=False)
    shutil.copytree(rig.world.flash / "own", older.world.flash / "own")
    for name in ("config.json", "state.json"):
        shutil.copy(rig.world.flash / name, older.world.flash)
    await older.start()
    assert (older.state(light).on, older.state(light).effect) == (True, None)
    assert older.state(light).color == GREEN
    assert not older.client.snapshot.health.problems
