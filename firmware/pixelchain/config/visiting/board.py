"""What this board offers: its pins and buses."""

import os

from machine import Pin
from micropython import const

from pixelchain.leds.visiting.chips import leds_of, pixel_bytes
from pixelchain.system.errors import Refused
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig, Config

# Pins that Pin() accepts and a chain must not have. The key is why.
_ESP32 = {"flash": range(6, 12), "console": (1, 3), "input_only": range(34, 40)}
_S3 = {"flash": range(26, 33), "console": (19, 20, 43, 44)}
_C3 = {"flash": range(11, 18), "console": (18, 19, 20, 21)}
_C6 = {"flash": range(24, 31), "console": (12, 13, 16, 17)}

# Name: reserved pins, pins that some modules or the boot ROM use, SPI ids, BOOT button, top MHz.
_MODELS = {
    "ESP32-S3": (_S3, (0, 3, 33, 34, 35, 36, 37, 45, 46), (1, 2), 0, 240),
    "ESP32-C3": (_C3, (2, 8, 9), (1,), 9, 160),
    "ESP32-C6": (_C6, (4, 5, 8, 9, 10, 11, 14, 15), (1,), 9, 160),
    "ESP32": (_ESP32, (0, 2, 5, 12, 15, 16, 17, 20), (1, 2), 0, 240),
}
_REASONS = {
    "flash": "is wired to the flash memory",
    "console": "carries the USB or serial console",
    "input_only": "can only be an input",
    "button": "is the BOOT button",
    "missing": "is not available on this board",
}
_READERS = ("button", "switch")
_HIGHEST_PIN = const(48)
_SPI_TRANSACTION_BYTES = const(4092)


def model() -> str:
    # Like "Generic ESP32S3 module with ESP32S3" or "... with ESP32-C3FH4", by release and board.
    mcu = os.uname().machine.split(" with ")[-1].replace("-", "")
    for model in ("ESP32-S3", "ESP32-C3", "ESP32-C6"):
        if mcu.startswith(model.replace("-", "")):
            return model
    if mcu == "ESP32" or mcu[:9] in ("ESP32PICO", "ESP32D2WD", "ESP32UNIC"):
        return "ESP32"
    raise OSError("PixelChain runs on the ESP32, S3, C3 and C6, not on the " + mcu)


def led_pins(chains: list[ChainConfig]) -> list[object]:
    return [chain.get(pin) for chain in chains for pin in ("data_pin", "clock_pin")]


class Board:
    """The chip that the firmware finds itself on."""

    def __init__(self) -> None:
        self.model = model()
        row = _MODELS[self.model]
        self._reserved, self.caution_pins, self.spi_ids, self.button_pin, self.top_mhz = row
        # Ready-made controllers drive LEDs from these, at the cost of the serial console.
        self.console_pins = (1, 3) if self.model == "ESP32" else ()
        self.uarts = 1 if "-C" in self.model else 2  # Beside the console's.
        self.first_area_bytes = 56_000 if self.model == "ESP32" else 64_000  # Of Python's heap.

    def _objection(self, pin: int, use: str) -> str | None:
        for reason, pins in self._reserved.items():
            if pin in pins and not (
                (reason == "input_only" and use in _READERS)
                or (pin in self.console_pins and use == "leds")
            ):
                return reason
        # A switch that is on, or a relay's driver, could keep the board from starting.
        if pin == self.button_pin and use not in ("button", "leds"):
            return "button"
        try:
            Pin(pin)  # With no mode, this looks the pin up and leaves it alone.
        except ValueError:
            return "missing"
        return None

    def usable_pins(self, use: str) -> list[int]:
        """For "leds", a "relay", a "button" or a "switch"."""
        usable = []
        for pin in range(_HIGHEST_PIN + 1):
            give_way()  # On a full heap, this loop meets several collections.
            if not self._objection(pin, use):
                usable.append(pin)
        return usable

    def check_pins(self, chains: list[ChainConfig], config: Config) -> None:
        """Those of these chains, and of the configuration's relay and buttons."""
        claims = [(chain["data_pin"], "leds", chain["name"]) for chain in chains]
        claims += [(c["clock_pin"], "leds", c["name"]) for c in chains if "clock_pin" in c]
        claims += [(b["pin"], b["kind"], b["name"]) for b in config.get("buttons", [])]
        if "relay" in config:
            claims.append((config["relay"]["pin"], "relay", "Relay"))
        users: dict[int, str] = {}
        for pin, use, name in claims:
            if pin in users:
                raise Refused(
                    "pin_in_use", "GPIO {pin} is used by {name}", pin=pin, name=users[pin]
                )
            reason = self._objection(pin, use)
            if reason:
                raise Refused("pin_" + reason, "GPIO {pin} " + _REASONS[reason], pin=pin)
            users[pin] = name

    def uarts_beside(self, chains: list[ChainConfig]) -> int:
        """A UART listens to the BOOT pin, so there is none while that carries frames."""
        return 0 if self.button_pin in led_pins(chains) else self.uarts

    def plan(self, chains: list[ChainConfig]) -> list[str]:
        """Say which bus each chain goes through, or raise if they cannot all have one."""
        buses = [chain.get("output", "spi") for chain in chains]
        spi_buses = len(self.spi_ids)
        if buses.count("spi") > spi_buses:
            raise Refused(
                "no_spi_bus", "No SPI bus is left: this board has {buses}", buses=spi_buses
            )
        if "uart" in buses and not self.uarts_beside(chains):
            raise Refused("no_uart", "No UART is left with LEDs on the BOOT pin", uarts=0)
        for index, chain in enumerate(chains):
            # One transaction's worth. The gap before a second one could latch the strip.
            most = _SPI_TRANSACTION_BYTES // (4 * pixel_bytes(chain["chip"]))
            if chain.get("output") == "spi" and leds_of(chain) > most:
                raise Refused("too_long_for_spi", "SPI can send {most} such pixels", most=most)
            if buses[index] == "auto":
                # On the single-core chips, Wi-Fi is reported to disturb RMT.
                by_spi = "-C" in self.model and leds_of(chain) <= most
                buses[index] = "spi" if by_spi and buses.count("spi") < spi_buses else "rmt"
        return buses
