"""What WLED ran across several outputs, as joined lights."""

from dataclasses import replace

import pytest

from custom_components.pixelchain.api.joins import Membership, lay_out
from custom_components.pixelchain.lighting.joins import part_for
from tests.wled.samples import cfg, convert, output, panel, segment
from tests.wled.test_shapes import imported

TILES = [panel(2, 2), panel(2, 2, x=2, b=True)]


@pytest.mark.parametrize(
    ("lengths", "segments", "panels", "pixels"),
    [
        ([3, 2], [], [], "012 34"),
        ([3, 3], [segment(1, 5, "Cove")], [], ".01 23."),
        ([3, 3], [segment(1, 5, "Cove", rev=True)], [], ".32 10."),
        ([4, 2], [segment(0, 6, mi=True)], [], "0122 10"),
        ([3, 3], [segment(0, 6, of=2)], [], "450 123"),
        ([4, 4], [], TILES, "0145 6723"),
        ([3, 3], [], [panel(3, 2, s=True)], "012 543"),
        ([3, 5], [segment(0, 4, stopY=2)], [panel(4, 2, s=True)], "012 37654"),
    ],
)
async def test_each_led_shows_the_pixel_that_it_did(rig, lengths, segments, panels, pixels):
    chains, told = imported(lengths, *segments, panels=panels)
    assert "Joined light" in told
    await rig.client.put_config({"chains": chains})
    members = [(c, p) for c, p in rig.client.snapshot.places().values() if p.join]
    members.sort(key=lambda each: each[1].join.order)
    join = members[0][1].join
    parts = [part_for(c, p, row=p.join.row, gap=p.join.gap) for c, p in members]
    assert lay_out(join.id, join.name, parts) == [place.join for _, place in members]
    colors = [(255, 255 * (n & 1), 255 * (n >> 1 & 1)) for n in range(4)]
    colors += [(0, 255, 0), (0, 255, 255), (0, 0, 255), (0, 0, 0)]
    for _, place in members:
        await rig.show(place.id, transition_ms=0)
        await rig.paint(place.id, colors[: join.pixels], joined=True, transition_ms=0)
    for chain, wanted in zip(chains, pixels.split(), strict=True):
        strip = rig.world.wiring.strips[chain["data_pin"]]
        shown = [tuple(255 * bool(each) for each in pixel.pwm) for pixel in strip.pixels()]
        assert shown == [colors[7 if each == "." else int(each)] for each in wanted]


async def test_what_cannot_be_joined_is_told(rig):
    across = segment(2, 4, "Corner")
    chains, told = imported([3, 3], segment(0, 6, "All"), across)
    assert Membership.from_json(chains[0]["segments"][0]["join"]).name == "Corner"
    assert '"All" ran across outputs, and is now a light on each, since some of its LEDs' in told
    board = rig.client.description
    old = replace(board, features=tuple(set(board.features) - {"joins"}))
    assert "joining them needs newer firmware" in imported([3, 3], across, board=old)[1]
    apart = convert(cfg(output(16, 3, 0), output(17, 3, 3), light__aseg=True))
    assert not any("join" in chain for chain in apart.backup.config["chains"])
