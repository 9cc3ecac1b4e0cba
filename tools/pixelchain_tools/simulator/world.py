"""What surrounds a simulated board, and outlives its resets."""

import json
import secrets
import socket
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pixelchain_tools.models.signals import Write
from pixelchain_tools.simulator.pins import Pins
from pixelchain_tools.simulator.ports import LOOPBACK, free_port
from pixelchain_tools.simulator.wiring import Wiring

NETWORK = {"ssid": "Simulated", "password": "simulated"}
SERVER_PORT, DDP_PORT, SSDP_PORT, HTTP_PORT, DNS_PORT = 7427, 4048, 1900, 80, 53
E131_PORT, ARTNET_PORT = 5568, 6454
MULTICAST = 0  # Stands for any group, in `World.ports`.


@dataclass(frozen=True)
class AccessPoint:
    ssid: str
    bssid: bytes
    rssi_dbm: int
    channel: int = 1


class World:
    def __init__(
        self, folder: Path, model: str, port: int, ddp_port: int, psram_bytes: int = 0
    ) -> None:
        self.flash = folder / "flash"
        self.inputs = folder / "inputs"
        self.flash.mkdir(parents=True, exist_ok=True)
        self.inputs.mkdir(exist_ok=True)
        if not (folder / "id").exists():
            (folder / "id").write_text("02" + secrets.token_hex(5))
        self.id = (folder / "id").read_text()  # The station's MAC.
        self.model = model
        self.psram_bytes = psram_bytes
        self.host = LOOPBACK
        # The port on loopback for each of the board's own.
        self.ports = {SERVER_PORT: free_port(port), HTTP_PORT: free_port()}
        self.ports[DDP_PORT] = free_port(ddp_port, socket.SOCK_DGRAM)
        for own in (E131_PORT, ARTNET_PORT):  # Where DDP has its usual port, so have these.
            self.ports[own] = free_port(own * (ddp_port == DDP_PORT), socket.SOCK_DGRAM)
        for own in (SSDP_PORT, DNS_PORT, MULTICAST):
            self.ports[own] = free_port(0, socket.SOCK_DGRAM)
        self.misuse: list[str] = []  # What a board would accept, to its harm.
        self.wiring = Wiring(self.flash, self.misuse)
        self.pins = Pins(self.publish)
        self.pins.on_change.append(self.wiring.pin_changed)
        self.on_write: list[Callable[[Write], None]] = [self.wiring.feed]
        self.networks = {NETWORK["ssid"]: NETWORK["password"]}
        # A network with none here has one of its own. `connect` takes the first that it finds.
        self.access_points: list[AccessPoint] = []
        self.rtc_memory: list[int] = []
        self.flash_log: list[tuple[str, str]] = []  # The latest operations, and their files.
        self.files_opened: list[str] = []  # The latest that the small board opened to read.
        # Faults that a test can switch on.
        self.flash_full = False
        self.cut_power_in: int | None = None  # After this many more operations on the flash.
        self.broken_pin: int | None = None  # Its driver fails, as if out of memory.
        self.joins_only_at_low_power = False  # At 8.5 dBm or less, as many small C3 boards do.
        self.watchdog_speed = 1.0
        self.watchdog_feeds = 0
        self._pressed_pin: int | None = None

    @property
    def boot_pin(self) -> int:
        return 9 if self.model in ("ESP32-C3", "ESP32-C6") else 0

    @property
    def pressed_pin(self) -> int | None:
        """One pin at a time that is held to ground. `pins` can do more."""
        return self._pressed_pin

    @pressed_pin.setter
    def pressed_pin(self, pin: int | None) -> None:
        if self._pressed_pin is not None:
            self.pins.release(self._pressed_pin)
        self._pressed_pin = pin
        if pin is not None:
            self.pins.press(pin)

    def publish(self, name: str, value: object) -> None:
        """Set an input that the board polls."""
        (self.inputs / "next").write_text(json.dumps(value))
        (self.inputs / "next").replace(self.inputs / name)
