"""Gives the kernel calls of one frame of each scene, with their buffers as they were before."""

from binascii import hexlify

calls = None


def recording(name, kernel):
    def call(*arguments):
        if calls is not None:
            calls.append(
                [
                    name,
                    [a if isinstance(a, int) else [id(a), hexlify(a).decode()] for a in arguments],
                ]
            )
        return kernel(*arguments)

    return call


# Before anything imports a kernel by name.
for name, module in given["kernels"]:
    __import__(module)
    setattr(sys.modules[module], name, recording(name, getattr(sys.modules[module], name)))

from pixelchain.bench import Scene
from pixelchain.render import renderer, strip

# Recording allocates, and a frame that fails on the locked heap is drawn a second time.
renderer.heap_lock = renderer.heap_unlock = strip.heap_unlock = lambda: None

frames = []
for settings in given["scenes"]:
    calls = None
    scene = Scene(*settings)
    for _ in range(3):
        scene.frame()
    encoder = scene.chain.strip.encoder
    for _ in range(300):  # Some frames of a slow fade change a byte, and some do not.
        calls, encoder.changed = [], False
        scene.frame()
        if encoder.changed == given["changing"] or settings[0] != "fade":
            break
    assert not scene.installation.renderer.redone_frames
    frames.append(calls)
give(frames)
