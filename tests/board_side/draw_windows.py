"""Draws windows of the effects in the table, with the heap locked, and gives all that went in."""

sys.path.insert(0, ".")

from array import array
from binascii import hexlify, unhexlify

import micropython

from pixelchain.effects import engine, library, stops
from pixelchain.effects.program import INTENSITY, SPEED

drawn = []
for name, emitters, speed, intensity, at, first, count, length, time, age_ms in given["windows"]:
    program, colors = library.load(name, "auto", emitters)
    program[SPEED], program[INTENSITY], stride = speed, intensity, len(emitters)
    spread = stops.make_stops(program, colors, 4000, emitters)
    if "stops" in given:  # Kelvin goes through floats, which have fewer digits on 32 bits.
        spread = array("H", bytearray(unhexlify(given["stops"][len(drawn)])))
    window = array("H", range(at + count * stride))
    whole = array("H", range(length * stride))
    micropython.heap_lock()
    outlook = engine.draw(program, spread, window, at, first, count, length, stride, time, age_ms)
    engine.draw(program, spread, whole, 0, 0, length, length, stride, time, age_ms)
    micropython.heap_unlock()
    parts = (program, spread, window[at:], whole[first * stride : (first + count) * stride])
    drawn.append([outlook] + [hexlify(part).decode() for part in parts])
give(drawn)
