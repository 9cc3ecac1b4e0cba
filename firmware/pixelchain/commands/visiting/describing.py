"""The commands that only read."""

import gc

from pixelchain import VERSION
from pixelchain.config.visiting import checking
from pixelchain.config.visiting.board import Board
from pixelchain.leds.visiting.chips import CHIPS
from pixelchain.light.effects import effects_for
from pixelchain.light.palettes import palettes_for
from pixelchain.render.lightness import kelvin_range
from pixelchain.system import memory
from pixelchain.system.visiting import slots

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json


def _describe_chip(chip_id: str) -> Json:
    chip = CHIPS[chip_id]
    return {
        "id": chip_id,
        "label": chip.label,
        "clocked": chip.timing_ns is None,
        "emitters": chip.emitters,
        "order": chip.order,
        "pixel_ma": chip.channel_ma * (1 if chip.in_series else len(chip.emitters)),
        "idle_ua": chip.idle_ua,
        "volts": chip.volts,
    }


def _describe_emitters(emitters: str) -> Json:
    effects = effects_for(emitters)
    memory.release()
    palettes = palettes_for(emitters)
    memory.release()
    return {"kelvin": kelvin_range(emitters), "effects": effects, "palettes": palettes}


def _describe_board() -> Json:
    board = Board()
    return {
        "model": board.model,
        "pins": board.usable_pins(),
        "caution_pins": board.caution_pins,
        "spi_buses": len(board.spi_ids),
    }


def describe(device: Device, _: Json) -> Json:
    memory.release()
    description = _describe_board()
    memory.release()
    description["firmware"], description["architecture"] = VERSION, slots.architecture()
    description["limits"] = {
        "chains": checking.MAX_CHAINS,
        "pixels": checking.MAX_PIXELS,
        "segments": checking.MAX_SEGMENTS,
        "clock_hz": checking.MAX_CLOCK_HZ,
    }
    memory.release()
    kinds = {chip.emitters for chip in CHIPS.values()}
    description["emitters"] = {emitters: _describe_emitters(emitters) for emitters in kinds}
    description["chips"] = [_describe_chip(chip_id) for chip_id in sorted(CHIPS)]
    return description


def get(device: Device, _: Json) -> Json:
    return device.snapshot()


def status(device: Device, _: Json) -> Json:
    memory.release()
    gc.collect()
    return {
        "free_bytes": gc.mem_free(),
        "signal_dbm": device.wifi.signal_dbm(),
        "uptime_s": device.uptime_s,
        "frames_per_s": device.frames_per_s,
        "power": [
            {
                "id": chain.config["id"],
                "draw_ma": chain.strip.meter.total_ma(),
                "charge_mas": chain.strip.meter.charge_mas,
            }
            for chain in device.controller.chains
        ],
    }
