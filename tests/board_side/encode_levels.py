"""Gives the wire's bytes for one colour at each of the given lightnesses."""

from array import array
from binascii import hexlify

from pixelchain.config.visiting.checking import check_chain
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.colorimetry import linear
from pixelchain.render.lightness import level_of

config = check_chain(dict(given["chain"], id=1, name="Test", data_pin=4))
encoder = make_encoder(config)
pixel = array("H", linear(given["color"], "RGB"))
wires = []
for lightness in range(*given["lightnesses"]):
    encoder.encode(pixel, 0, 0, config["pixels"], 1, level_of(lightness), False)
    wires.append(hexlify(encoder.wire).decode())
give(wires)
