"""The most that any board takes, however much memory it has."""

from micropython import const

MAX_CHAINS = const(8)
MAX_PIXELS = const(4096)
MAX_SEGMENTS = const(32)
MAX_CLOCK_HZ = const(16_000_000)
