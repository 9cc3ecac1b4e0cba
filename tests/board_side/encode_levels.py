"""Gives the wire's bytes for one colour at each of the given lightnesses."""

from binascii import hexlify

from pixelchain.config.visiting.assembly import assemble
from pixelchain.config.visiting.checking import check_chain
from pixelchain.config.visiting.edits import as_new
from pixelchain.leds.visiting.chips import CHIPS
from pixelchain.lights.showing import solid_of
from pixelchain.render.lightness import level_of
from pixelchain.render.sources import TILE

chain = assemble(check_chain(as_new(dict(given["chain"], id=1, name="Test", data_pin=4))))
encoder, zone, color = chain.strip.encoder, chain.strip.zones[0], given["color"]
source = solid_of(color, chain.emitters, chain.mixer)
source.draw(TILE, 0, 0, 1, len(chain.emitters), 0)
wires = []
for lightness in range(*given["lightnesses"]):
    zone.level, zone.solid = level_of(lightness), source.solid
    encoder.encode(TILE, 0, 0, zone.count, zone)
    wires.append(hexlify(encoder.wire).decode())
give([CHIPS[given["chain"]["chip"]].timing_ns, wires])
