"""WLED's matrices, LED maps and segments' options, as shapes."""

from dataclasses import replace

import pytest

from custom_components.pixelchain.api import wled
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.shapes import shape_from
from custom_components.pixelchain.api.shapes.map_files import read_map
from pixelchain_tools import cli
from tests.wled.samples import cfg, convert, encoded, matrix, output, panel, presets, segment


def imported(lengths, *segments, panels=(), ledmap=None, board=None):
    outputs = [output(16 + n, leds, sum(lengths[:n])) for n, leds in enumerate(lengths)]
    file = cfg(*outputs, def__ps=1, **(matrix(*panels) if panels else {}))
    conversion = convert(file, presets(*segments), board, ledmap)
    assert Backup.from_bytes(conversion.backup.to_bytes()) == conversion.backup
    return conversion.backup.config["chains"], " ".join(conversion.carried + conversion.notes)


def picture(chain):
    """The pixel that each LED shows, row by row, and a dot for a dark one."""
    shape = shape_from(chain["shape"], chain["pixels"])
    return "".join(f"{p[0] + p[1] * shape.width:x}" if p else "." for p in shape.places)


def spans(chain):
    return [(s["name"], s["start"], s["pixels"], s["reverse"]) for s in chain["segments"]]


@pytest.mark.parametrize(
    ("wiring", "pixels", "words"),
    [
        ({}, "012345", "top left, in rows"),
        ({"s": True, "r": True}, "210345", "top right, in serpentine rows"),
        ({"v": True, "b": True}, "304152", "bottom left, in columns"),
        ({"v": True, "r": True, "s": True}, "254103", "top right, in serpentine columns"),
    ],
)
def test_a_panel_becomes_a_matrix(wiring, pixels, words):
    (chain,), told = imported([6], panels=[panel(3, 2, **wiring)])
    assert picture(chain) == pixels
    assert f"Shape of Küche: a matrix of 3 by 2, from the {words}" in told


def test_panels_become_a_map_on_one_output_and_a_shape_each_on_two():
    panels = panel(2, 2), panel(2, 2, x=2, b=True)
    areas = segment(2, 4, "Right", stopY=2, rev=True, rY=True), segment(0, 4, "Top", stopY=1)
    (chain,), told = imported([8], *areas, panels=panels)
    assert (picture(chain), spans(chain)) == ("01456723", [("Right", 4, 4, True)])
    assert "a map of 4 by 2" in told
    assert '"Top" on output 1 was left out: its LEDs are not one run' in told
    chains, told = imported([4, 4, 3], segment(9, 11, "Tail"), panels=panels)
    assert [chain.get("shape", {}).get("corner") for chain in chains] == [
        "top_left",
        "bottom_left",
        None,
    ]
    assert spans(chains[2]) == [("Tail", 1, 2, False)]
    assert "Joined light Matrix: Küche 1, Küche 2" in told


@pytest.mark.parametrize(
    ("leds", "ledmap", "panels", "pixels"),
    [
        (5, {"map": [2, 1, 0]}, [], "21034"),
        (4, {"map": [-1, 3, 0, 1]}, [], "23.1"),
        (3, {"map": [0, -1, 2, -1, 1, -1], "width": 3, "height": 2}, [], "042"),
        (4, {"map": [3, 2, 0, 1]}, [panel(2, 2)], "2310"),
    ],
)
def test_an_led_map(leds, ledmap, panels, pixels):
    assert picture(imported([leds], panels=panels, ledmap=ledmap)[0][0]) == pixels


@pytest.mark.parametrize(
    ("options", "kind", "pixels"),
    [
        ({"of": 2}, "line", "67012345"),
        ({"of": -1}, "line", "12345670"),
        ({"mi": True}, "line", "01233210"),
        ({"mi": True, "rev": True, "of": 1}, "line", "00123321"),
        ({"grp": 3}, "line", "00011122"),
        ({"grp": 2, "spc": 2}, "line", "00..11.."),
        ({"grp": 2, "spc": 1}, "map", "00.11.22"),
        ({"grp": 3, "rev": True}, "map", "00111222"),
        ({"spc": 1, "mi": True}, "map", "0.1..1.0"),
    ],
)
def test_the_options_of_a_segment_that_is_a_whole_output(options, kind, pixels):
    (chain,), told = imported([8], segment(0, 8, **options))
    assert (chain["shape"]["kind"], picture(chain)) == (kind, pixels)
    assert f"Shape of Küche: a {kind}" in told


def test_several_segments_share_a_map():
    segments = segment(1, 5, "A", mi=True), segment(5, 7, "B"), segment(7, 11, "C", grp=2)
    (_, chain), _ = imported([1, 11], *segments)
    assert (picture(chain), len(chain["segments"])) == ("01102344556", 3)


@pytest.mark.parametrize(
    ("leds", "segments", "more", "words"),
    [
        (8, [segment(0, 8, spc=1), segment(1, 8, spc=1)], {}, "shares LEDs with"),
        (4, [segment(0, 2, stopY=2, rev=True)], {"panels": [panel(2, 2)]}, "The reversal of"),
        (6, [], {"panels": [panel(2, 2)]}, "The rest (2) now form rows below it"),
        (3, [], {"panels": [panel(2, 2)]}, "names LEDs (1) that are on no output"),
        (4, [], {"panels": [panel(100, 100)]}, "at 100 by 100, it has over 4096"),
        (4, [], {"panels": [panel(4, 1)]}, "takes one of 4 by 1 for a line"),
        (2, [], {"ledmap": {"map": [-1, -1]}}, "WLED lit none of its LEDs"),
    ],
)
def test_what_a_shape_cannot_hold_is_noted(leds, segments, more, words):
    assert words in imported([leds], *segments, **more)[1]


async def test_segments_follow_a_map_even_on_firmware_without_shapes(make_rig):
    board = (await make_rig()).client.description
    older = replace(board, features=type(board.features)(set(board.features) - {"shapes"}))
    segments = segment(0, 3, "A"), segment(3, 5, "B", grp=2)
    ledmap = {"map": [4, 3, 2, 0, 1]}
    (chain,), _ = imported([5], *segments, ledmap=ledmap, board=board)
    assert (picture(chain), spans(chain)) == ("33210", [("B", 0, 2, False), ("A", 2, 3, False)])
    (chain,), told = imported([5], *segments, ledmap=ledmap, board=older)
    assert ("shape" in chain, spans(chain)) == (False, [("B", 0, 2, False), ("A", 2, 3, True)])
    for what in ("The LED map", 'grouping of the segment "B" on output 1'):
        assert f"{what} was left out: it needs newer firmware" in told


def test_the_command_takes_a_map_and_names_a_bad_one(tmp_path, capsys):
    settings, ledmap = tmp_path / "cfg.json", tmp_path / "ledmap.json"
    settings.write_bytes(encoded(cfg(output(16, 3))))
    for content, status, words in (
        ("[]", 1, 'no list called "map"'),
        ('{"map": [0, "a"]}', 1, "ledmap.json's map[1] is not a whole number"),
        ('{"map": [2, 0, 1]}', 0, "Shape of Küche: a map of 3 by 1"),
    ):
        ledmap.write_text(content)
        assert cli.main(["convert", str(settings), "--ledmap", str(ledmap)]) == status
        assert words in capsys.readouterr().err
    files = settings.read_bytes(), ledmap.read_bytes()
    assert wled.convert(*files) == wled.convert(files[0], ledmap=files[1])


@pytest.mark.parametrize(
    ("ledmap", "pixels"),
    [
        ({"map": [2, 1, 0]}, "210345"),
        ({"map": [1, 0, -1], "width": 3, "height": 2}, "10.345"),
        ({"map": [1, 0, 2, 4, 3], "width": 3}, "102435"),
    ],
)
def test_leds_past_a_short_map_keep_their_places_here_and_in_the_shape_step(ledmap, pixels):
    (chain,), _ = imported([6], ledmap=ledmap)
    uploaded = chain | {"shape": read_map(encoded(ledmap), 6)}
    assert picture(uploaded) == picture(chain) == pixels
