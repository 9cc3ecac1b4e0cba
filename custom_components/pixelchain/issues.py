"""Shows a controller's problems as repairs."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .api import Snapshot
from .api.models import Problem, StreamNote
from .const import DOMAIN
from .copies import Copy
from .markup import as_text
from .wording import phrase

KINDS = (
    "damaged",
    "newer",
    "not_started",
    "output_failing",
    "rolled_back",
    "safe_mode",
    "too_large",
    "unwritable",
)
# The causes of a restart that nobody has asked for, and that the board can tell.
FAULTS = ("crash", "network_memory", "watchdog")
LOST = "lost"
# Why a stream shows nothing. That its light was turned off needs no repair.
STREAM_KINDS = ("stream_format", "stream_offset", "stream_universe")
_PROTOCOLS = {"ddp": "DDP", "e131": "E1.31", "artnet": "Art-Net"}
# A restart clears these, or tries again. An undo mends the last.
_FIXABLE = ("damaged", "safe_mode", "restarted", LOST)


@callback
def async_clear_issues(
    hass: HomeAssistant, entry: ConfigEntry, keep: set[str] | None = None
) -> None:
    """Delete this controller's repairs."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if (
            domain == DOMAIN
            and issue_id.startswith(entry.entry_id)
            and issue_id not in (keep or ())
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)


@callback
def async_sync_issues(
    hass: HomeAssistant, entry: ConfigEntry, snapshot: Snapshot, copy: Copy, note: StreamNote | None
) -> None:
    """Raise a repair for each problem, and take back those that have passed."""
    problems = [problem for problem in snapshot.health.problems if problem.kind in KINDS]
    if version := snapshot.health.rejected_firmware:
        problems.append(Problem("rolled_back", version))
    if (cause := snapshot.health.restart_cause) in FAULTS:
        problems.append(Problem("restarted", str(cause)))
    if copy.loss:
        problems.append(Problem(LOST, "chains"))
    if note and (kind := f"stream_{note.reason}") in STREAM_KINDS:
        problems.append(Problem(kind, _PROTOCOLS.get(note.protocol, note.protocol)))
    chains = {str(chain.id): chain for chain in snapshot.chains.values()}
    raised = {f"{entry.entry_id}_{problem.kind}_{problem.subject}": problem for problem in problems}
    for issue_id, problem in raised.items():
        chain = chains.get(problem.subject)
        texts: dict[str, object] = {
            "controller": entry.title,
            "subject": chain.name if chain else problem.subject,
        }
        if problem.kind == "restarted":
            texts["subject"] = phrase(hass, f"restart_{problem.subject}")
        elif problem.kind in STREAM_KINDS and note:
            texts["heard"] = note.heard
        elif problem.kind == "too_large" and chain:
            texts |= {
                "pixels": chain.pixels,
                "segments": len(chain.segments),
                "running_pixels": problem.running_pixels,
                "running_segments": problem.running_segments,
            }
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            data={"entry_id": entry.entry_id, "kind": problem.kind},
            is_fixable=problem.kind in _FIXABLE,
            severity=ir.IssueSeverity.WARNING
            if problem.kind in ("restarted", *STREAM_KINDS)
            else ir.IssueSeverity.ERROR,
            translation_key=problem.kind,
            translation_placeholders={name: as_text(text) for name, text in texts.items()},
        )
    async_clear_issues(hass, entry, set(raised))
