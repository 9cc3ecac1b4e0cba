"""Draws frames with the heap locked. Gives the number of scenes, and those that needed the heap."""

import micropython

from pixelchain.bench import OUTPUTS, Scene, effects_for
from pixelchain.config.visiting import buses


def allocates(work, times):
    micropython.heap_lock()
    try:
        for _ in range(times):
            work()
    except MemoryError:
        return True
    finally:
        micropython.heap_unlock()
    return False


def run(frames):
    scenes, guilty = 0, ["a list"] if allocates(lambda: [1, 2], frames) else []
    for number, show in enumerate(["fade", "stream"] + effects_for("RGB")):
        for output in OUTPUTS:
            # The longest chain makes the largest products, and a big integer lives on the heap.
            for pixels in (1, 4096) if number < 3 or output == "per_pixel" else (1,):
                scene = Scene(show, output, pixels, pixels > 1)
                chain, bus = scene.chain, "spi" if "clock_pin" in OUTPUTS[output] else "rmt"
                if pixels == 1:
                    chain.strip.output = buses.open_output(scene.installation, chain.config, bus, 0)
                if number % 3 == 2:  # Drawn in tiles.
                    scene.command({"effect": "fire"}, 600_000)
                scene.frame()  # The first one makes attributes.
                scenes += 1
                if allocates(scene.frame, frames) or scene.installation.renderer.redone_frames:
                    guilty.append(show + " " + output)
                buses.close_output(scene.installation, chain)
    return [scenes, guilty]
