"""The first job: finds what board this is, what the last boot left, and what is stored."""

import gc
import os

import esp32
import machine
import vfs
from micropython import const

from pixelchain.config.visiting import planning
from pixelchain.config.visiting.board import Board
from pixelchain.config.visiting.checking import check_config
from pixelchain.config.visiting.storing import CONFIG_FILE
from pixelchain.effects.library import OWN_FOLDER
from pixelchain.lights.visiting import pattern_index
from pixelchain.lights.visiting.mark_fields import checked_mark
from pixelchain.lights.visiting.state_file import STATE_FILE
from pixelchain.system import checks, jobs, memory, storage
from pixelchain.system.budgets import CHECKED_RMT_BYTES, FIXED_BYTES, NATIVE_BYTES
from pixelchain.system.health import problems
from pixelchain.system.paging import visit
from pixelchain.system.visiting import files, recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor

# littlefs reads its folders through a cache of four times this. The port's 32 makes each
# import take thousands of reads.
_READ_BYTES = const(128)
_LONGEST_PATH = const(80)
_GAPS = const(400)


def _pin_litter() -> None:
    """On Xtensa, the block after the last one that the collector marks is never freed.

    That last one is the file system's buffer for paths. If it grew during an import, the job's code
    could come next and stay for good. So it grows now, and every gap near it is filled with litter.
    """
    gc.collect()
    try:
        os.stat("-" * _LONGEST_PATH)
    except OSError:
        [object() for _ in range(_GAPS)]


def _heap_bytes(board: Board) -> int:
    """Python's first area, and the second, which the port makes as large. Or else the PSRAM."""
    largest = max([region[0] for region in esp32.idf_heap_info(esp32.HEAP_DATA)])
    return largest if largest >= memory.PSRAM_FROM_BYTES else 2 * board.first_area_bytes


def _read_state(stored: Json, _: object) -> tuple[Json, Sequence[Json]]:
    marks = checks.items("marks", stored.get("marks", []))
    marks = [checked_mark(checks.record("marks", mark)) for mark in marks]
    return checks.record("lights", stored.get("lights")), marks or ()


def run(supervisor: Supervisor, installation: Installation) -> None:
    if recovery.count_boot(supervisor) >= recovery.SAFE_MODE_AFTER:
        problems["board"] = "safe_mode"
    board = Board()
    machine.freq(board.top_mhz * 1_000_000)
    try:
        storage.mount(vfs.VfsLfs2(storage.Flash(), readsize=_READ_BYTES))  # type: ignore
    except OSError:  # It is not littlefs. Then it stays as it is.
        pass
    _pin_litter()
    recovery.finish_factory_reset()
    supervisor.heap_bytes = installation.heap_bytes = _heap_bytes(board)
    fixed_bytes = FIXED_BYTES + (NATIVE_BYTES if board.model == "ESP32-C6" else 0)
    fixed_bytes += CHECKED_RMT_BYTES if board.model in ("ESP32-C3", "ESP32-C6") else 0
    # If the network starves again and again, this board has less than its kind should.
    squeeze = max(0, supervisor.starved_boots - 2)
    installation.capacity_bytes = supervisor.heap_bytes - fixed_bytes >> squeeze
    config = files.load(CONFIG_FILE, lambda stored, _: check_config(stored, False))
    installation.plan = planning.plan_stored(
        config or check_config({"chains": []}), installation.capacity_bytes
    )
    installation.patterns = pattern_index.read_index()
    installation.dormant, installation.marks = files.load(STATE_FILE, _read_state) or ({}, ())
    if OWN_FOLDER[:-1] in os.listdir() and not problems.get("board"):
        visit(jobs.RECOMPILING)
