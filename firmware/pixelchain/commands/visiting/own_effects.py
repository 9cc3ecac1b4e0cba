"""The commands that save, delete or try an own effect, an own palette, a preset or a playlist.

They go from job to job, since the checker, the compiler and the store would not fit the heap together.
"""

from pixelchain.effects.library import EFFECT, PALETTE
from pixelchain.effects.visiting.catalog import KINDS, MAX_SOURCE_BYTES
from pixelchain.lights.visiting.releasing import free_up
from pixelchain.system import budgets, checks, jobs
from pixelchain.system.errors import no_memory
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation


def _compiled(installation: Installation, kind: int, text: list[bytearray]) -> Any:
    size = sum(map(len, text))
    needed_bytes = budgets.DEFINITION_BYTES + (4 * size if size <= MAX_SOURCE_BYTES else 0)
    crowded = free_up(installation, needed_bytes) < needed_bytes
    try:
        if crowded and free_up(installation, 0) < needed_bytes:
            raise no_memory()
        made = visit(jobs.CHECKER, kind, text)
        return visit(jobs.COMPILER, made) if kind == EFFECT else made
    finally:
        if crowded:
            visit(jobs.LIGHTING_UP, installation)


def run(installation: Installation, message: Json) -> Json:
    made, text = None, message["attachment"]
    if message["type"] == "try_effect":
        made = _compiled(installation, EFFECT, text) if any(text) else None
        return visit(jobs.TRIALS, installation, message, made)
    if message["type"] == "delete_saved":
        text = None
    elif (kind := KINDS[checks.choice("kind", message.get("kind"), KINDS)]) in (EFFECT, PALETTE):
        made = _compiled(installation, kind, text)
    elif kind == KINDS["playlist"]:
        made = visit(jobs.PLAYLIST_FORMAT, text), b"", b""
    reply = visit(jobs.SAVING_OWN, installation, message, made, text)
    if "old_brightness" in reply:  # A preset of that name was there.
        changes, brightness = reply["changes"], reply.pop("old_brightness")
        changes["lights"] = visit(jobs.PRESET_NEWS, installation, changes["saved"], brightness)
    return reply
