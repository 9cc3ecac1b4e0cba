"""RMT as `machine.bitstream` uses it on MicroPython 1.26.1, which cleans up only after success."""

from pixelchain_tools.simulator.world import World


class Rmt:
    def __init__(self, world: World, channels: int) -> None:
        self.channel = channels - 1
        self._world = world
        self._channels = channels
        self._left_installed: set[int] = set()
        self._left_connected: dict[int, int] = {}  # By pin, its channel.

    def choose(self, channel: int) -> None:
        if not 0 <= channel < self._channels:
            raise ValueError("invalid channel")
        self.channel = channel

    def is_installed(self) -> bool:
        return self.channel in self._left_installed

    def failed(self, pin: int, installed: bool) -> None:
        self._left_connected[pin] = self.channel
        if installed:
            self._left_installed.add(self.channel)

    def disconnect(self, pin: int) -> None:
        self._left_connected.pop(pin, None)

    def sent(self, pin: int) -> None:
        self.disconnect(pin)
        for other, channel in self._left_connected.items():
            if channel == self.channel:
                self._world.misuse.append(f"GPIO {other} also got a frame of GPIO {pin}")
