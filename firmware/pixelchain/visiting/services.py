"""Starts the parts that the configuration asks for, in place of those that the last one did.

An optional part has a `start`, which returns the steps of its tasks, and a row in `_PARTS`.
"""

from machine import Pin

from pixelchain.config.visiting.board import Board, led_pins
from pixelchain.provisioning import boot_button, console
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Start
    from pixelchain.lights.installation import Installation
    from pixelchain.network.optional.streams import Receiver
    from pixelchain.network.server import Server
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi


# The build follows only imports that are spelt out, so each part has a function that loads it.
def _relay() -> Start:
    from pixelchain.lights.optional import relay

    return relay.start


def _buttons() -> Start:
    from pixelchain.lights.optional import buttons

    return buttons.start


def _streams() -> Start:
    from pixelchain.network.optional import streams

    return streams.start


def _ddp() -> Start:
    from pixelchain.network.optional import ddp

    return ddp.start


def _dmx() -> Start:
    from pixelchain.network.optional import dmx

    return dmx.start


def _fixed_address() -> Start:
    from pixelchain.network.optional import fixed_address

    return fixed_address.start


# The settings, of the controller or of any running chain, that ask for each part.
_PARTS = (
    ("relay", _relay),
    ("buttons", _buttons),
    ("ddp e131 artnet", _streams),
    ("ddp", _ddp),
    ("e131 artnet", _dmx),
    ("fixed_address", _fixed_address),
)


class Services:
    """What a part may use. It must not keep this, which would keep the whole job."""

    receiver: Receiver  # The streams leave it here, for each protocol.

    def __init__(self, installation: Installation, wifi: Wifi, server: Server) -> None:
        self.installation, self.wifi, self.server, self.board = installation, wifi, server, Board()

    def chosen(self, settings: str) -> list[str]:
        """Those of these settings that are on."""
        installation = self.installation
        places = [installation.plan["config"]] + [chain.config for chain in installation.chains]
        return [name for name in settings.split() if any([each.get(name) for each in places])]


def run(
    installation: Installation,
    wifi: Wifi,
    server: Server,
    identity: Identity,
    pressed: Job,
    improv: Job,
    tasks: list[Task],
) -> None:
    while tasks:
        tasks.pop().cancel()
    services = Services(installation, wifi, server)
    board = services.board
    pins = led_pins([chain.config for chain in installation.chains])
    if not any([pin in board.console_pins for pin in pins]):
        tasks.append(Task(console.listen(improv)))
    if board.button_pin not in pins:  # Frames would read as presses.
        wanted = installation.plan["config"].get("buttons", [])
        shared = any([each["pin"] == board.button_pin for each in wanted])
        button = Pin(board.button_pin, Pin.IN, Pin.PULL_UP)
        tasks.append(Task(boot_button.watch(button, identity, pressed, shared)))
    for settings, load in _PARTS:
        if services.chosen(settings):
            for steps in load()(services):
                tasks.append(Task(steps))
