"""Files in the form that WLED writes them."""

import json

from custom_components.pixelchain.api import wled


def output(pin=16, pixels=30, start=0, **more):
    pins = pin if isinstance(pin, list) else [pin]
    usual = {"order": 0, "rev": False, "skip": 0, "type": 22, "ref": False}
    return {"start": start, "len": pixels, "pin": pins, **usual, **more}


def button(kind, pin, macros=(0, 0, 0)):
    return {"type": kind, "pin": [pin], "macros": list(macros)}


def segment(start, stop, name="", **more):
    return {"start": start, "stop": stop, "grp": 1, "spc": 0, "of": 0, "n": name, **more}


def panel(width, height, **more):
    return {
        "b": False,
        "r": False,
        "v": False,
        "s": False,
        "x": 0,
        "y": 0,
        "w": width,
        "h": height,
    } | more


def matrix(*panels):
    return {"hw__led__matrix": {"mpc": len(panels), "panels": list(panels)}}


def network(**more):
    return {"ip": [192, 168, 1, 50], "gw": [192, 168, 1, 1], "sn": [255, 255, 255, 0], **more}


def cfg(*outputs, **changes):
    """`hw__relay__pin=5` sets that field."""
    document = {
        "rev": [1, 0],
        "vid": 2405180,
        "id": {"mdns": "wled-a1", "name": "Küche"},
        "nw": {"ins": [{"ssid": "Home", "pskl": 8, "ip": [0, 0, 0, 0]}]},
        "hw": {
            "led": {"maxpwr": 2000, "ledma": 55, "fps": 42, "ins": list(outputs or [output()])},
            "com": [],
            "btn": {"max": 4, "pull": True, "ins": [button(0, -1)]},
            "ir": {"pin": -1, "type": 0},
            "relay": {"pin": -1, "rev": False},
        },
        "light": {"scale-bri": 100, "tr": {"mode": True, "dur": 0}},
        "def": {"ps": 0, "on": True, "bri": 128},
        "if": {"live": {"en": True, "port": 5568, "dmx": {"uni": 1, "addr": 1, "mode": 4}}},
        "um": {"AudioReactive": {"enabled": False}},
    }
    for path, value in changes.items():
        *parents, last = path.split("__")
        place = document
        for key in parents:
            place = place.setdefault(key, {})
        place[last] = value
    return document


def presets(*segments, **more):
    return {"0": {}, "1": {"n": "Start", "seg": [*segments, {"stop": 0}], **more}}


def encoded(document):
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


def convert(settings, saved=None, board=None, ledmap=None):
    return wled.convert(
        encoded(settings), saved and encoded(saved), board, ledmap=ledmap and encoded(ledmap)
    )
