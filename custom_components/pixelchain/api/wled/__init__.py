"""Turns WLED's cfg.json, presets.json and ledmap.json into a backup, and says what it left out."""

from dataclasses import dataclass

from ..backup import Backup
from ..models import Description
from ..snapshot import Snapshot
from .cap import carry_cap
from .controls import carry_buttons, carry_relay
from .files import BadWledFileError, is_wled_file, read_files
from .led_map import note_led_map, read_led_map
from .leftovers import note_leftovers
from .matrix import read_matrix
from .network import carry_address
from .outputs import carry_outputs
from .plan import Plan
from .power import carry_limits
from .presets import carry_boot_preset
from .saving import carry_saved, note_unsaved
from .shaping import carry_shapes
from .streams import carry_streams

__all__ = ["BadWledFileError", "Conversion", "convert", "is_wled_file"]


@dataclass(frozen=True)
class Conversion:
    backup: Backup
    carried: tuple[str, ...]  # The result, as lines of English.
    notes: tuple[str, ...]  # What was left out or changed, and why.


def convert(
    cfg: bytes,
    presets: bytes | None = None,
    board: Description | None = None,
    *,
    ledmap: bytes | None = None,
    there: Snapshot | None = None,
) -> Conversion:
    """With `board`, what that board lacks is left out too. Its memory is not judged.

    With `there`, the presets find names and room beside what that board has saved.
    """
    settings, saved, led_map = read_files(cfg, presets, ledmap)
    plan = Plan(board)
    carry_outputs(settings, plan)
    canvas = read_led_map(led_map, settings, read_matrix(settings, plan))
    carry_shapes(canvas, carry_boot_preset(settings, saved, canvas, plan), plan)
    carry_limits(settings, plan)
    carry_relay(settings, plan)
    items = carry_saved(settings, saved, canvas, plan, there or Snapshot())
    carry_buttons(settings, saved, plan)
    note_unsaved(plan)
    carry_streams(settings, plan)
    carry_cap(settings, plan)
    carry_address(settings, plan)
    note_led_map(saved, bool(led_map), plan)
    note_leftovers(settings, plan)
    return Conversion(Backup(plan.config(), {}, items), plan.summary(), tuple(plan.notes))
