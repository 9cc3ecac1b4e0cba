"""Starts the tasks that the configuration asks for, in place of those that the last one did."""

from pixelchain.config.visiting.board import Board
from pixelchain.provisioning import console
from pixelchain.system.health import problems
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job
    from pixelchain.lights.installation import Installation
    from pixelchain.provisioning.boot_button import BootButton
    from pixelchain.system.wifi import Wifi


def run(
    installation: Installation, wifi: Wifi, button: BootButton, improv: Job, tasks: list[Task]
) -> None:
    while tasks:
        tasks.pop().cancel()
    board, config = Board(), installation.plan["config"]
    pins = [
        chain.config.get(pin) for chain in installation.chains for pin in ("data_pin", "clock_pin")
    ]
    if not any([pin in board.console_pins for pin in pins]):
        tasks.append(Task(console.listen(improv)))
    if installation.renderer.relay:
        tasks.append(Task(installation.renderer.relay.watch()))
    wanted = config.get("buttons", [])
    button.shared = any([each["pin"] == board.button_pin for each in wanted])
    if wanted and not problems.get("board"):
        from pixelchain.lights.optional import buttons

        pulled = board.usable_pins("leds") + [board.button_pin]  # The others have no resistors.
        watched = [buttons.Button(installation, each, each["pin"] in pulled) for each in wanted]
        tasks.append(Task(buttons.watch(watched)))
    if installation.stream_note:
        installation.stream_note = None
    chains = installation.chains
    allowed = [p for p in ("ddp", "e131", "artnet") if any([c.config.get(p) for c in chains])]
    if allowed:
        from pixelchain.network.optional import streams

        receiver = streams.Receiver(installation)
        tasks.append(Task(receiver.watch()))
    for protocol in allowed:
        if protocol == "ddp":
            from pixelchain.network.optional import ddp

            tasks.append(Task(ddp.Ddp(receiver).listen()))
        else:
            from pixelchain.network.optional import dmx

            universes = dmx.Dmx(receiver, protocol)
            tasks.append(Task(universes.listen()))
            if protocol == "e131":
                tasks.append(Task(universes.join_groups(wifi)))
