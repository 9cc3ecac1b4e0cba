"""Runs frames of each scene on the counting board. Gives the bytes and the basic blocks of each."""

import gc
from time import ticks_cpu, ticks_diff

from pixelchain.bench import Scene


def count(settings, frames):
    scene = Scene(*settings)
    for _ in range(3):
        scene.frame()
    gc.collect()
    used, blocks = gc.mem_alloc(), ticks_cpu()
    for _ in range(frames):
        scene.frame()
    blocks = ticks_diff(ticks_cpu(), blocks)
    return gc.mem_alloc() - used, blocks


def run(given):
    return [count(each, given["frames"]) for each in given["scenes"]]
