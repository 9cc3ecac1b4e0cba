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


def run(installation: Installation, button: BootButton, improv: Job, tasks: list[Task]) -> None:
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
    if any([chain.config["ddp"] for chain in installation.chains]):
        from pixelchain.network.optional import ddp, streams

        receiver = streams.Receiver(installation)
        tasks.append(Task(receiver.watch()))
        tasks.append(Task(ddp.Ddp(receiver).listen()))
