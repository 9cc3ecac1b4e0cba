"""E1.31 and Art-Net packets, and the simulated board's ports for them."""

import struct

from sacn.messages.data_packet import DataPacket

from pixelchain_tools.simulator.world import ARTNET_PORT, E131_PORT


def e131(universe, data, **fields):
    """Of the data's own length, as xLights and HyperHDR send it. `sacn` pads to 512 channels."""
    padded = DataPacket((7,) * 16, "Test", universe, tuple(data), **fields)
    packet = bytearray(padded.getBytes())[: 126 + len(data)]
    for layer in (16, 38, 115):
        struct.pack_into(">H", packet, layer, 0x7000 | len(packet) - layer)
    struct.pack_into(">H", packet, 123, 1 + len(data))
    return bytes(packet)


def artnet(universe, data):
    """As HyperHDR sends it: an odd count is rounded up, and the data is not."""
    count = len(data) + len(data) % 2
    return b"Art-Net\0\0\x50\0\x0e\1\0" + universe.to_bytes(2, "little") + count.to_bytes(2) + data


PROTOCOLS = {"e131": (E131_PORT, e131), "artnet": (ARTNET_PORT, artnet)}


def universes(data, width=510, first=1):
    return [(first + at // width, data[at : at + width]) for at in range(0, len(data), width)]


def picture(pixels, channels=3, seed=0):
    """No channel is dark, and no two pixels near each other are alike."""
    return [
        tuple(1 + (seed + 7 * n + 50 * c) % 251 for c in range(channels)) for n in range(pixels)
    ]


def channels_of(pixels):
    return bytes(value for pixel in pixels for value in pixel)
