"""Builds the parts, hands each what it uses, and runs them. Lights come first, then the network."""

import gc

from pixelchain import VERSION
from pixelchain.commands.dispatch import Dispatcher
from pixelchain.lights.installation import Installation
from pixelchain.network.server import Server
from pixelchain.system import jobs, paging, scheduler, storage
from pixelchain.system.identity import Identity
from pixelchain.system.paging import visit
from pixelchain.system.supervisor import Supervisor
from pixelchain.system.wifi import Wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Boot


def _start(supervisor: Supervisor, installation: Installation) -> None:
    """A part reaches the jobs of a higher layer through the hooks that it is given here."""
    paging.spare_bytes[0] = installation.spare_bytes
    installation.end_probe = lambda chain: visit(jobs.PROBE, installation, chain, None, None)
    visit(jobs.START_UP, supervisor, installation)
    visit(jobs.STARTING, installation, supervisor)
    visit(jobs.LIGHTING_UP, installation)

    identity, wifi = Identity(), Wifi()
    server = Server(supervisor, installation.spare_bytes)
    installation.borrowed_bytes = server.borrowed_bytes
    installation.push = supervisor.push = server.push
    visit(jobs.GOING_ONLINE, identity, wifi)
    print("PixelChain", VERSION, "on", identity.host_name)

    def open_portal() -> None:
        visit(jobs.PORTAL, identity, wifi, server, supervisor.boot)

    wifi.stay_online = lambda *news: visit(jobs.STAYING_ONLINE, identity, wifi, open_portal, *news)
    tasks: list[scheduler.Task] = []
    commands = Dispatcher()
    commands.installation, commands.supervisor, commands.server = installation, supervisor, server
    commands.identity, commands.wifi = identity, wifi
    commands.start_services = lambda: visit(
        jobs.SERVICES,
        installation,
        wifi,
        server,
        identity,
        lambda *press: visit(
            jobs.PRESSING, installation, supervisor, identity, open_portal, *press
        ),
        lambda packet: visit(jobs.IMPROV, identity, wifi, packet),
        tasks,
    )
    commands.start_services()
    server.execute = commands.execute
    server.open(
        lambda: visit(
            jobs.HANDSHAKE,
            identity,
            lambda *request: visit(jobs.PAIRING, identity, server, *request),
            lambda *request: visit(jobs.DISCOVERY, identity, *request),
        )
    )
    supervisor.before_restart, supervisor.hang_up = installation.flush, server.hang_up
    scheduler.Task(supervisor.keep_house(server, wifi, identity, installation))


def run(boot: Boot) -> None:
    global _start
    gc.collect()
    supervisor, installation = Supervisor(boot), Installation()
    try:
        _start(supervisor, installation)
        del _start  # Its code is worth a segment.
        serve_frames = scheduler.serve_frames[0] = installation.renderer.serve
        while True:
            if not scheduler.run_once(serve_frames(), len(storage.senders)):
                supervisor.polling_failed()
    except KeyboardInterrupt:
        storage.mount()
        supervisor.prepare_restart("requested")
        raise
    except Exception:
        supervisor.note("crash")
        storage.mount()
        raise
