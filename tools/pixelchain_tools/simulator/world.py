"""What surrounds a simulated board, and outlives its resets."""

import json
import secrets
import socket
from collections.abc import Callable
from pathlib import Path

from pixelchain_tools.models.signals import Write
from pixelchain_tools.simulator.ports import LOOPBACK, free_port
from pixelchain_tools.simulator.wiring import Wiring

NETWORK = {"ssid": "Simulated", "password": "simulated"}
SERVER_PORT, DDP_PORT, SSDP_PORT, HTTP_PORT, DNS_PORT = 7427, 4048, 1900, 80, 53
MULTICAST = 0  # Stands for any group, in `World.ports`.


class World:
    def __init__(self, folder: Path, model: str, port: int, ddp_port: int) -> None:
        self.flash = folder / "flash"
        self.inputs = folder / "inputs"
        self.flash.mkdir(parents=True, exist_ok=True)
        self.inputs.mkdir(exist_ok=True)
        if not (folder / "id").exists():
            (folder / "id").write_text("02" + secrets.token_hex(5))
        self.id = (folder / "id").read_text()
        self.model = model
        self.host = LOOPBACK
        # The port on loopback for each of the board's own.
        self.ports = {SERVER_PORT: free_port(port), HTTP_PORT: free_port()}
        for own, wanted in ((DDP_PORT, ddp_port), (SSDP_PORT, 0), (DNS_PORT, 0), (MULTICAST, 0)):
            self.ports[own] = free_port(wanted, socket.SOCK_DGRAM)
        self.wiring = Wiring(self.flash)
        self.on_write: list[Callable[[Write], None]] = [self.wiring.feed]
        self.networks = {NETWORK["ssid"]: NETWORK["password"]}
        self.rtc_memory: list[int] = []
        self.pressed_pin: int | None = None
        self.flash_log: list[tuple[str, str]] = []  # The latest operations, and their files.
        self.misuse: list[str] = []  # What a board would accept, to its harm.
        # Faults that a test can switch on.
        self.flash_full = False
        self.cut_power_in: int | None = None  # After this many more operations on the flash.
        self.broken_pin: int | None = None  # Its driver fails, as if out of memory.
        self.watchdog_speed = 1.0

    def publish(self, name: str, value: object) -> None:
        """Set an input that the board polls."""
        (self.inputs / "next").write_text(json.dumps(value))
        (self.inputs / "next").replace(self.inputs / name)
