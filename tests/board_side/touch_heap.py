"""Gives the scenes whose frames allocate, even if they free it again at once."""

import gc

from pixelchain.bench import OUTPUTS, Scene, effects_for
from pixelchain.leds.outputs import Output


def allocates(work):
    """Any allocation then starts a collection, which frees the litter."""
    gc.threshold(-1)
    gc.collect()
    for _ in range(50):
        bytearray(50)
    gc.threshold(0)
    before = gc.mem_alloc()
    for _ in range(given):
        work()
    found = gc.mem_alloc() != before
    gc.threshold(-1)
    return found


guilty = ["a list"] if allocates(lambda: [1, 2]) else []
for show in ["fade"] + effects_for("RGB"):
    for encoding in OUTPUTS:
        scene = Scene(show, encoding, 30)
        config = scene.chain.config
        output = scene.chain.strip.output = Output(config, 1 if "clock_pin" in config else None)
        scene.frame()  # The first one makes attributes.
        if allocates(scene.frame):
            guilty.append(show + " " + encoding)
        output.close()
give(guilty)
