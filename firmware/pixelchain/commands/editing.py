"""Takes an edit through its jobs. They come one after another, so that each needs little memory."""

import gc

from micropython import const

from pixelchain.commands.status import snapshot
from pixelchain.system import memory
from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Json
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor

_LIVE_EDIT_BYTES = const(26_000)  # With less free, an edit is only stored, and the board restarts.


class Editor:
    def __init__(self, installation: Installation, supervisor: Supervisor, *jobs: Job) -> None:
        self._installation, self._supervisor, self._jobs = installation, supervisor, jobs

    def edit(self, message: Json) -> Json:
        installation, supervisor = self._installation, self._supervisor
        check, make_plan, store, apply, start_services = self._jobs
        gc.collect()
        full = memory.free_bytes(supervisor.heap_bytes) < _LIVE_EDIT_BYTES
        if full:
            installation.drop_sources()
        try:
            plan = make_plan(check(message))
            full = full or "needs_restart" in plan
            if full or problems.get("board"):
                store(plan)
            else:
                for chain in installation.chains:
                    if chain.probed_pixels:
                        installation.probe(chain, None, None)
                try:
                    full = not apply(plan)
                finally:
                    start_services()
        finally:
            installation.light_up()
        reply: Json = {"changes": snapshot(installation, supervisor)}
        if full:
            supervisor.restart_soon("edit")
            reply["restarting"] = True
        return reply
