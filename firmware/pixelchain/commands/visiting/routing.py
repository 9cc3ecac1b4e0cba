"""Finds the job for a rare command, so that its name takes no memory until it comes."""

from pixelchain.system import jobs
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVarTuple, Unpack

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

    Arguments = TypeVarTuple("Arguments")


def _to(job: Callable[[Unpack[Arguments]], Json], *arguments: Unpack[Arguments]) -> Any:  # noqa: UP044
    """What to visit, once this job has left."""
    return (job,) + arguments


def run(board: Any, installation: Installation, message: Json) -> Any:
    """`board` is the Dispatcher."""
    kind, supervisor = message.get("type"), board.supervisor
    if kind == "show_text":
        return _to(jobs.TEXT, installation, message)
    if kind == "dim":
        return _to(jobs.DIM, installation, message)
    if kind == "save_pattern":
        return _to(jobs.SAVING_PATTERN, installation, message)
    # The names of a group are in one string, which MicroPython does not keep for good.
    if kind in "get_picture put_picture".split():
        return _to(jobs.PICTURE_PAGES, installation, message)
    if kind in "delete_pattern get_pattern put_pattern".split():
        return _to(jobs.SAVED_PATTERNS, installation, message)
    if kind in "mark unmark".split():
        return _to(jobs.MARKING, installation, message)
    if kind in "get_shape put_shape".split():
        return _to(jobs.SHAPE_PAGES, installation, message)
    if kind in "list_saved get_saved".split():
        return _to(jobs.READING_OWN, installation, message)
    if kind in "put_saved delete_saved try_effect".split():
        return _to(jobs.OWN_EFFECTS, installation, message)
    if kind in "put_chain remove_chain set_supply put_config set_relay set_buttons".split():
        return _to(jobs.EDITING, installation, supervisor, board.start_services, message)
    if kind in "probe restart rotate_key".split():
        parts = installation, supervisor, board.identity, board.server
        return _to(jobs.MAINTENANCE, *parts, message)
    raise Refused("unknown_command", "This firmware has no such command")
