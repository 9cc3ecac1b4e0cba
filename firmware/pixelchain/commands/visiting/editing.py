"""Takes an edit through its jobs. They come one after another, so that each needs little memory."""

from pixelchain.commands.status import snapshot
from pixelchain.lights.visiting.releasing import free_up
from pixelchain.system import budgets, checks, jobs
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json, Plan
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor


def _needed_bytes(installation: Installation) -> int:
    lights = sum([len(chain.lights) for chain in installation.chains])
    return budgets.EDIT_BYTES + lights * budgets.EDITED_LIGHT_BYTES


def _apply(installation: Installation, plan: Plan, old: Plan) -> bool:
    """False asks for a restart."""
    for chain in installation.chains:
        if chain.picture_unsaved:  # A chain that changes reads its picture back from the flash.
            installation.flush()
    free_up(installation, _needed_bytes(installation))
    try:
        return visit(jobs.APPLYING, installation, plan)
    except Refused:
        visit(jobs.STORING, installation, old["config"])
        raise


def run(
    installation: Installation,
    supervisor: Supervisor,
    start_services: Callable[[], None],
    message: Json,
) -> Json:
    only_check, old = checks.boolean("check", message.pop("check", False)), installation.plan
    crowded = free_up(installation, _needed_bytes(installation)) < budgets.REWIRING_BYTES
    disturbed = False
    try:
        plan = visit(jobs.PLANNING, installation, visit(jobs.CONFIGURING, installation, message))
        if only_check:
            return {}
        if any(["shape" in chain for chain in plan["config"]["chains"]]):
            visit(jobs.SHAPE_FILES, plan["config"], old["config"])
        change = visit(jobs.DIFFERENCES, installation, plan)
        restarts = "needs_restart" in plan or (crowded and change == "wiring")
        visit(jobs.STORING, installation, plan["config"])
        if restarts or problems.get("board"):  # The chains run on as they were, until then.
            installation.plan = plan
        else:
            for chain in installation.chains:
                if chain.probed_pixels:
                    installation.end_probe(chain)
            disturbed = change != "plain"
            if change in ("plain", "controls"):
                installation.plan = plan
                visit(jobs.ADJUSTING, installation)
            else:
                restarts = not _apply(installation, plan, old)
    finally:
        if installation.marks and not only_check and not problems.get("board"):
            visit(jobs.MARKS, installation, installation.marks, False)
        visit(jobs.LIGHTING_UP, installation)
        if disturbed:
            start_services()
    visit(jobs.STORING, installation, old["config"], True)
    reply: Json = {"changes": snapshot(installation, supervisor)}
    if restarts:
        supervisor.restart_soon("edit")
        reply["restarting"] = True
    return reply
