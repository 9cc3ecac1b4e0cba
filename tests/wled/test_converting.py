"""What the converter makes of WLED's files, and what it says."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.pixelchain.api import wled
from custom_components.pixelchain.api.backup import Backup
from pixelchain_tools import cli
from tests.rig import rounds
from tests.wled.samples import (
    button,
    cfg,
    convert,
    encoded,
    network,
    output,
    panel,
    presets,
    segment,
)


def chains(*arguments):
    return convert(*arguments).backup.config["chains"]


def notes(*arguments):
    return " ".join(convert(*arguments).notes)


def spans(chain):
    return [(s["name"], s["start"], s["pixels"], s["reverse"]) for s in chain["segments"]]


@pytest.mark.parametrize(
    ("fields", "chip", "order"),
    [
        ({}, "ws2812b", "GRB"),
        ({"order": 2, "ledma": 30}, "ws2811", "BRG"),
        ({"order": 1, "ledma": 255}, "ws2815", "RGB"),
        ({"type": 21}, "lc8812wwa", "CWA"),
        ({"type": 30}, "sk6812_rgbw", "GRBW"),
        ({"type": 30, "order": 0x11}, "sk6812_rgbw", "RGWB"),
        ({"type": 30, "order": 0x30}, "sk6812_rgbw", "GWBR"),
        ({"type": 30, "order": 0x22}, "ws2814", "WRGB"),
        ({"type": 28}, "fw1906", "GRBCW"),
        ({"type": 32, "order": 1}, "ws2805", "RGBWC"),
        ({"type": 32, "order": 0x41}, "ws2805", "RGBCW"),
        # WLED's "GRB" leaves an APA102 as its datasheet has it.
        ({"type": 51, "pin": [23, 18]}, "apa102", "BGR"),
        ({"type": 51, "pin": [23, 18], "order": 4}, "apa102", "RBG"),
    ],
)
def test_chips_and_the_order_on_the_wire(fields, chip, order):
    (chain,) = chains(cfg(output(**fields)))
    assert (chain["chip"], chain["order"]) == (chip, order)


def test_an_override_of_the_order_counts_if_it_covers_the_output():
    outputs = output(4, 10), output(5, 10, 10)
    file = cfg(*outputs, hw__com=[{"start": 0, "len": 15, "order": 1}])
    assert [chain["order"] for chain in chains(file)] == ["RGB", "GRB"]
    assert "override for pixels 0 to 14 was left out" in notes(file)


@pytest.mark.parametrize(
    ("outputs", "changes", "supply", "budgets", "words"),
    [
        ([output()], {}, 2000, [None], ""),
        ([output()], {"hw__led__ledma": 0}, None, [None], "has no power limit"),
        ([output(ledma=55, maxpwr=2000)], {"hw__led__ledma": 0}, 2000, [None], ""),
        (
            [output(ledma=55, maxpwr=900), output(4, ledma=55, maxpwr=0, start=30)],
            {"hw__led__maxpwr": 0},
            None,
            [900, None],
            "Küche 2 has no power limit",
        ),
        ([output(ledma=114)], {}, 2000, [None], ""),
        ([output(ledma=250)], {}, 456, [None], "2000 mA became 456 mA"),
        ([output(pixels=1000)], {"hw__led__maxpwr": 850}, 1851, [None], "raised to 1851 mA"),
    ],
)
def test_power_limits(outputs, changes, supply, budgets, words):
    file = cfg(*outputs, **changes)
    assert convert(file).backup.config.get("supply_ma") == supply
    assert [chain.get("budget_ma") for chain in chains(file)] == budgets
    assert words in notes(file)


@pytest.mark.parametrize(
    ("fields", "pixel_ma"),
    [
        ({}, 55),
        ({"ledma": 10}, 10),
        ({"ledma": 60, "type": 30}, 60),
        ({"ledma": 60, "type": 32}, 75),
        ({"ledma": 255}, None),
        ({"ledma": 255, "type": 30}, None),
        ({"ledma": 0}, None),
    ],
)
def test_the_current_of_a_pixel(fields, pixel_ma):
    assert chains(cfg(output(**fields)))[0].get("pixel_ma") == pixel_ma
    assert "WLED reckoned" not in notes(cfg(output(**fields)))


@pytest.mark.parametrize(
    ("factor", "gamma", "cap"),
    [(25, 1, 25), (50, 2.2, 22), (0, 1, 1), (100, 1, None), (150, 1, None)],
)
def test_the_brightness_factor_caps_every_chain(factor, gamma, cap):
    file = cfg(output(), output(4, start=30), light__gc__bri=gamma, **{"light__scale-bri": factor})
    assert [chain.get("max_percent") for chain in chains(file)] == [cap, cap]


@pytest.mark.parametrize(
    ("changes", "e131", "timeout_ms"),
    [
        ({"if__live__en": False}, None, None),
        ({"if__live__en": False, "if__live__dmx__uni": 7}, True, None),
        ({"if__live__timeout": 100}, True, 10_000),
        ({"if__live__timeout": 650}, True, 0),
    ],
)
def test_streams_are_carried_over_with_their_time_out(changes, e131, timeout_ms):
    (chain,) = chains(cfg(**changes))
    assert (chain.get("e131"), chain.get("stream_timeout_ms")) == (e131, timeout_ms)


def test_a_fixed_address_is_carried_over():
    conversion = convert(cfg(nw__ins=[network(sn=[255, 255, 0, 0])]))
    fixed = {"address": "192.168.1.50", "mask": "255.255.0.0", "gateway": "192.168.1.1"}
    assert conversion.backup.config["fixed_address"] == fixed
    assert "Fixed address: 192.168.1.50" in conversion.carried[-1]
    assert "fixed_address" not in convert(cfg()).backup.config


def test_segments_are_cut_at_the_outputs():
    file = cfg(output(5, 20, 30), output(4, 30), output(13, 10, 50), def__ps=1, def__on=True)
    saved = presets(
        segment(0, 60),
        segment(25, 35, "Corner", rev=True),
        segment(0, 10, "Sink", mi=True),
        segment(5, 12, "Tap"),
        segment(12, 14, "sink"),
        segment(50, 60, "Hob"),
        segment(70, 80, "Gone"),
        on=False,
    )
    first, second, third = chains(file, saved)
    assert spans(first) == [
        ("Sink", 0, 10, False),
        ("sink 2", 12, 2, False),
        ("Corner", 25, 5, True),
    ]
    assert (spans(second), spans(third)) == ([("Corner", 0, 5, True)], [])
    assert [(c["name"], c["data_pin"], c["power_on"]) for c in (first, third)] == [
        ("Küche 2", 4, "off"),
        ("Hob", 13, "off"),
    ]
    for words in ("mirroring of", 'overlaps "Sink"', '"Gone" was left out'):
        assert words in notes(file, saved)


def test_a_playlist_at_boot_gives_its_first_preset():
    saved = presets(segment(3, 9)) | {"7": {"playlist": {"ps": [1, 2]}}}
    assert spans(chains(cfg(def__ps=7), saved)[0]) == [("Segment 0", 3, 6, False)]


@pytest.mark.parametrize(
    ("file", "saved", "words"),
    [
        (cfg(output(), output([4, 5, 13], type=43)), None, "does not drive analogue"),
        (cfg(output(), output(16)), None, "GPIO 16 is used by output 1"),
        (cfg(output(), output(4, type=51)), None, "Output 2 was left out: it lacks a pin"),
        (cfg(output(), output(4, 4090)), None, "at most 4096 pixels"),
        (cfg(*[output(pin) for pin in range(12, 21)]), None, "at most 8 chains"),
        (cfg(output(), output(4)), None, "Outputs 1 and 2 showed the same pixels"),
        (cfg(output(38)), None, "A classic ESP32 will refuse it"),
        (cfg(output(3)), None, "no logs over USB"),
        (cfg(output(0)), None, "that button will do nothing"),
        (cfg(hw__relay__pin=0), None, "A classic ESP32 will refuse it"),
        (cfg(def__ps=1), None, "give presets.json too"),
        (cfg(def__ps=2), presets(), "presets.json lacks it"),
        (cfg(def__ps=1), presets(), "without its segments' bounds"),
        (cfg(), presets(ledmap=0), "set-up's LED map was left out"),
        (cfg(def__ps=1), presets(segment(0, 5)), "whether WLED has a ledmap.json"),
        (cfg(), presets(segment(0, 5)), "WLED has no boot preset"),
        (
            cfg(def__ps=1, hw__led__matrix={"panels": [{"w": 5, "h": 6}]}),
            presets(segment(0, 2, stopY=2)),
            "not one run along the wire",
        ),
        (cfg(hw__btn__ins=[button(4, 0)]), None, "a switch on the BOOT pin"),
        (cfg(hw__btn__ins=[button(5, 4)]), None, "does not read motion sensors"),
        (cfg(hw__btn__ins=[button(2, 4, (3, 0, 0))]), None, "use its event entity"),
        (cfg(hw__btn__ins=[button(2, pin) for pin in range(21, 26)]), None, "at most 4"),
        (cfg(hw__relay={"pin": 16}), None, "no power, was left out: GPIO 16 is used"),
        (cfg(hw__relay={"pin": 4, "odrain": True}), None, "was open-drain"),
        (cfg(if__live__port=7000), None, "Receiving DMX on port 7000"),
        (cfg(if__live__dmx__mode=3), None, "The DMX mode was left out"),
        (cfg(if__live__dmx__uni=0), None, "no such universe"),
        (cfg(if__live__dmx__addr=4), None, "Receiving DDP was left out"),
        (cfg(output(16, 200), if__live__dmx__addr=2), None, "across two universes"),
        (cfg(if__live__mc=True, if__live__dmx__e131prio=90), None, "lowest E1.31 priority"),
        (cfg(nw__ins=[network(gw=[0, 0, 0, 0])]), None, "WLED did not use it either"),
        (cfg(nw__ins=[network(gw=[10, 0, 0, 1])]), None, "10.0.0.1 is no device's in 192.168.1.0"),
        (cfg(nw__ins=[{}, network()]), None, "for a second Wi-Fi network"),
        (cfg(nw__ins=[network()]), None, "two devices cannot share an address"),
        (cfg(eth__type=4), None, "Ethernet was left out"),
        (cfg(hw__ir={"pin": 5, "type": 1}), None, "infrared"),
        (cfg(**{"light__scale-bri": 140}), None, "brightness factor of 140% was left out"),
        (cfg(if__live__maxbri=True, **{"light__scale-bri": 40}), None, "caps streams too"),
        (cfg(timers__ins=[{"en": 1, "macro": 3}]), None, "timetable"),
        (cfg(um__Temperature={"pin": 13}), None, 'usermod "Temperature"'),
    ],
)
def test_nothing_is_dropped_in_silence(file, saved, words):
    assert words in notes(file, saved)
    assert words not in notes(cfg())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_files_as_people_save_them(encoding):
    files = cfg(def__ps=1), presets(segment(0, 5, "Spüle 🚰"))
    saved = [
        json.dumps(file, indent=2, ensure_ascii=False).replace("\n", "\r\n").encode(encoding)
        for file in files
    ]
    assert all(map(wled.is_wled_file, saved))
    assert wled.convert(*saved) == wled.convert(*reversed(saved)) == convert(*files)


def test_names_become_ones_that_a_board_takes():
    cut = encoded(cfg(id__name="x" + "ü" * 15 + "?")).replace(b"?", "ü".encode()[:1])
    assert wled.convert(cut).backup.config["chains"][0]["name"] == "x" + "ü" * 15
    assert chains(cfg(id__name=" a\x1b[2J\n" + "b" * 50))[0]["name"] == "a [2J " + "b" * 34


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([b""], "it is empty"),
        ([b"[]"], "it is not WLED's cfg.json"),
        ([encoded(presets())], "presets.json, and cfg.json is needed too"),
        ([encoded(cfg())] * 2, "the second file is not"),
        ([encoded(cfg()), b"{"], "presets.json is cut off"),
        ([encoded(cfg()).decode().encode("cp1252")], "not saved as UTF-8"),
        ([encoded(cfg(vid=2104020))], "before WLED 0.13"),
        ([encoded(cfg(output(pixels="30")))], r"cfg.json's hw.led.ins\[0\].len is not a whole"),
        ([encoded(cfg(output(type=31)))], "none of its outputs.*TM1814"),
    ],
)
def test_bad_files_name_their_fault(files, words):
    with pytest.raises(wled.BadWledFileError, match=words):
        wled.convert(*files)


@pytest.mark.parametrize("read", [wled.convert, Backup.from_bytes])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_that_is_cut_anywhere_is_called_cut_off(read, encoding):
    content = encoded(cfg(id__mdns="{\x01}", light__gc=2.8)).decode().encode(encoding)
    for end in range(4, len(content)):
        with pytest.raises(ValueError, match=r"^it is cut off: its end is missing$"):
            read(content[:end])


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@settings(max_examples=rounds(150, 20_000), derandomize=True, deadline=None)
@given(st.data())
def test_any_value_anywhere_gives_a_backup_or_a_clear_error(data):
    outputs = output(skip=1, ledma=55), output([4, 5], start=30, type=51, freq=1000)
    changes = {"hw__btn__ins": [button(2, 0)], "hw__relay__pin": 12, "if__live__mc": True}
    changes["nw__ins"] = [network()]
    files = [cfg(*outputs, def__ps=1, **changes), presets(segment(2, 40, "A", mi=True))]
    if data.draw(st.booleans()):
        files[0]["hw"]["led"]["matrix"] = {"panels": [panel(4, 3), panel(2, 3, x=4)]}
    files.append({"map": data.draw(st.sampled_from([[], [3, -1, 0, 35]])), "width": 0})
    odd = st.sampled_from([None, [], {}, [[]], "t", "\x00", 1e400, float("nan"), 0.5, True])
    for _ in range(2):
        every = [place for file in files for place in places(file)]
        parent, key = every[data.draw(st.integers(0, len(every) - 1))]
        parent[key] = copy.deepcopy(data.draw(odd | st.integers(-2, 300)))
    try:
        backup = convert(*files[:2], ledmap=files[2]).backup
    except wled.BadWledFileError:
        return
    assert Backup.from_bytes(backup.to_bytes()) == backup


def test_the_command_prints_the_backup_and_explains_on_standard_error(tmp_path, capsys):
    files = cfg(def__ps=1, eth__type=1), presets(segment(0, 5, "Left"))
    paths = [tmp_path / "cfg.json", tmp_path / "presets.json"]
    assert cli.main(["convert", str(paths[0])]) == 1
    assert "cfg.json cannot be read" in capsys.readouterr().err
    for path, file in zip(paths, files, strict=True):
        path.write_bytes(encoded(file))
    assert cli.main(["convert", *map(str, paths)]) == 0
    printed = capsys.readouterr()
    assert Backup.from_bytes(printed.out.encode()) == convert(*files).backup
    assert "- Segment Left: pixels 0 to 4 of Küche" in printed.err
    assert "- Ethernet was left out" in printed.err
