"""The waveforms, read back by decoders that someone else wrote."""

import io
import json
import re

import pytest

from pixelchain_tools.simulator.trace import append_write
from tests.rig import pwm, until
from tests.sigrok import decode

COLORS = [(255, 0, 0), (0, 188, 255), (137, 255, 188)]
ON_THE_WIRE = [(255, 0, 0), (0, 128, 255), (64, 255, 128)]


def bits_by_width(text, threshold_ns):
    """From the timing decoder's list of the times between edges."""
    scale = {"ns": 1, "μs": 1000}
    times = [float(n) * scale[unit] for n, unit in re.findall(r"([\d.]+) (ns|μs) ", text)]
    return "".join(str(int(high > threshold_ns)) for high in times[::2])


@pytest.mark.parametrize("chip", ["sk9822", "lc8822"])
async def test_spi_decoder(make_rig, tmp_path, chip):
    rig = await make_rig()
    chain, _ = await rig.add(chip, 3)
    await rig.show(chain)
    await rig.paint(chain, COLORS)
    text = decode(rig.writes[-1], tmp_path, "spi:mosi=0:clk=1", "spi=mosi-data")
    words = [byte for color in ON_THE_WIRE for byte in (255, *color[::-1])]
    assert bytes.fromhex("".join(re.findall(r": (\w\w)", text))) == bytes([0] * 4 + words + [0] * 6)


@pytest.mark.parametrize(
    ("model", "output"),
    [("ESP32", "rmt"), ("ESP32-C6", "rmt"), ("ESP32-C3", "spi"), ("ESP32-C6", "spi")]
    + [(model, "uart") for model in ("ESP32", "ESP32-S3", "ESP32-C3", "ESP32-C6")],
)
async def test_one_wire_decoders(make_rig, tmp_path, model, output):
    rig = await make_rig(model=model)
    for chip in ("rgb3228", "ws2812b", "lc8812b"):
        chain, strip = await rig.add(chip, 3, output=output)
        await rig.show(chain)
        await rig.paint(chain, COLORS)
        await until(lambda strip=strip: pwm(strip) == ON_THE_WIRE)
        write = rig.writes[-1]
        if output != "rmt":
            append_write(trace := io.StringIO(), write)
            received = bytes(byte for r, g, b in ON_THE_WIRE for byte in (g, r, b))
            assert json.loads(trace.getvalue())["decoded"] == received.hex()
        if chip == "lc8812b":
            # The LED decoder wants a 1 to be high for over half its time, and this chip's is half.
            text = decode(write, tmp_path, "timing:data=0", "timing=time")
            wanted = "".join(f"{g:08b}{r:08b}{b:08b}" for r, g, b in ON_THE_WIRE)
            assert bits_by_width(text, 450) == wanted
        else:
            text = decode(write, tmp_path, "rgb_led_ws281x:din=0", "rgb_led_ws281x=rgb")
            assert re.findall("#(.{6})", text) == [bytes(color).hex() for color in ON_THE_WIRE]
        await rig.client.request("remove_chain", chain_id=chain)
