"""Builds the parts, hands each what it uses, and runs them. Lights come first, then the network."""

import gc

from pixelchain import VERSION
from pixelchain.commands import lights, status
from pixelchain.commands.dispatch import Dispatcher
from pixelchain.lights.installation import Installation
from pixelchain.network.server import Server
from pixelchain.system import scheduler, storage
from pixelchain.system.identity import Identity
from pixelchain.system.paging import ENDS, LINGERS, STAYS, Pager, Visit
from pixelchain.system.supervisor import Supervisor
from pixelchain.system.wifi import Wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Boot


def _start(supervisor: Supervisor, installation: Installation, pager: Pager) -> None:
    def job(name: str, *parts: object, life: int = ENDS) -> Visit:
        return Visit(pager, name, parts, life)

    installation.load_pattern = job("pixelchain.lights.visiting.patterns", installation)
    installation.end_one_shot = job("pixelchain.lights.visiting.one_shots", installation)
    installation.probe = job("pixelchain.config.visiting.probe", installation)
    job("pixelchain.visiting.start_up")(supervisor, installation)
    job("pixelchain.config.visiting.applying")(installation, supervisor, None)
    job("pixelchain.lights.visiting.lighting_up")(installation)

    identity, wifi, server = (
        Identity(),
        Wifi(),
        Server(supervisor, installation.unclaimed_bytes),
    )
    installation.push = supervisor.push = server.push
    job("pixelchain.provisioning.visiting.going_online")(identity, wifi)
    print("PixelChain", VERSION, "on", identity.host_name)
    portal = job(
        "pixelchain.provisioning.visiting.portal",
        identity,
        wifi,
        server,
        supervisor.boot,
        life=LINGERS,
    )
    wifi.stay_online = job(
        "pixelchain.provisioning.visiting.staying_online", identity, wifi, portal
    )
    pressed = job(
        "pixelchain.provisioning.visiting.pressing", installation, supervisor, identity, job, portal
    )
    improv = job("pixelchain.provisioning.visiting.improv", identity, wifi, life=LINGERS)
    start_services = job(
        "pixelchain.visiting.services", installation, wifi, server, identity, pressed, improv, []
    )
    start_services()

    edit = job(
        "pixelchain.commands.visiting.editing", installation, supervisor, job, start_services
    )
    shows = job("pixelchain.commands.visiting.shows", installation)
    choosing = job("pixelchain.commands.visiting.choosing", life=STAYS)
    server.execute = Dispatcher(
        ("set", lambda message: lights.set_light(installation, shows, choosing, message)),
        ("get status clock", lambda message: status.tell(installation, supervisor, wifi, message)),
        ("describe", job("pixelchain.commands.visiting.describing")),
        (
            "paint get_picture put_picture",
            job("pixelchain.commands.visiting.pixels", installation, life=STAYS),
        ),
        ("preview", job("pixelchain.commands.visiting.preview", installation, life=STAYS)),
        ("notify wipe", shows),
        (
            "save_pattern delete_pattern get_pattern put_pattern",
            job("pixelchain.commands.visiting.saved_patterns", installation),
        ),
        (
            "list_saved get_saved put_saved delete_saved try_effect",
            job("pixelchain.commands.visiting.own_effects", installation, job),
        ),
        ("put_chain remove_chain set_supply put_config set_relay set_buttons", edit),
        (
            "probe restart rotate_key",
            job(
                "pixelchain.commands.visiting.maintenance",
                installation,
                supervisor,
                identity,
                server,
            ),
        ),
        (
            "update_begin update_write update_finish",
            job("pixelchain.commands.visiting.update", supervisor, identity, life=STAYS),
        ),
    ).execute
    pair = job("pixelchain.provisioning.visiting.pairing", identity, server)
    discovery = job("pixelchain.network.visiting.discovery", identity)
    server.open(
        job("pixelchain.network.visiting.handshake", identity, pair, discovery, life=LINGERS)
    )
    supervisor.before_restart, supervisor.hang_up = installation.flush, server.hang_up
    scheduler.Task(supervisor.keep_house(pager, server, wifi, identity, installation))


def run(boot: Boot) -> None:
    global _start
    gc.collect()
    supervisor, installation = Supervisor(boot), Installation()
    try:
        _start(supervisor, installation, Pager(installation.spare_bytes))
        del _start  # Its code is worth a segment.
        serve_frames = installation.renderer.serve
        while True:
            if not scheduler.run_once(serve_frames(), len(storage.senders)):
                supervisor.polling_failed()
    except KeyboardInterrupt:
        supervisor.prepare_restart("requested")
        raise
    except Exception:
        supervisor.note("crash")
        raise
