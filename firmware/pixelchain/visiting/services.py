"""Starts the tasks that the configuration asks for, in place of those that the last one did."""

from pixelchain.provisioning import console
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job
    from pixelchain.lights.installation import Installation
    from pixelchain.provisioning.boot_button import BootButton


def run(installation: Installation, button: BootButton, improv: Job, tasks: list[Task]) -> None:
    while tasks:
        tasks.pop().cancel()
    tasks.append(Task(console.listen(improv)))
    if any([chain.config["ddp"] for chain in installation.chains]):
        from pixelchain.network.optional import ddp, streams

        receiver = streams.Receiver(installation)
        tasks.append(Task(receiver.watch()))
        tasks.append(Task(ddp.Ddp(receiver).listen()))
