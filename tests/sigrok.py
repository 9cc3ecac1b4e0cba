"""Hands a write's waveform to sigrok, whose decoders someone else wrote."""

import subprocess

from pixelchain_tools.models.signals import Pulses

SAMPLE_NS = 25


def samples(write):
    """One byte a sample: data in bit 0, and clock in bit 1."""
    if isinstance(write, Pulses):
        bits = [byte >> shift & 1 for byte in write.data for shift in range(7, -1, -1)]
        spans = [(level, write.timing_ns[2 * bit + 1 - level]) for bit in bits for level in (1, 0)]
    else:
        spans = [
            (int(bit) | clock, 5e8 / write.baudrate) for bit in write.levels for clock in (0, 2)
        ]
    wave, now_ns = bytearray(), 0
    for level, duration_ns in [(0, 100_000), *spans, (0, 400_000)]:
        now_ns += duration_ns
        wave += bytes([level]) * (round(now_ns / SAMPLE_NS) - len(wave))
    return wave


def decode(write, folder, decoder, annotation):
    (folder / "wave.bin").write_bytes(samples(write))
    source = f"binary:numchannels=2:samplerate={10**9 // SAMPLE_NS}"
    options = "-i", folder / "wave.bin", "-I", source, "-P", decoder, "-A", annotation
    return subprocess.run(
        ["sigrok-cli", *options], capture_output=True, text=True, check=True
    ).stdout
