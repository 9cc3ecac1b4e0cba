"""Shows a controller's problems as repairs."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..api import Client, light_settings
from ..api.models import Problem, StreamNote
from ..const import DOMAIN
from ..storage.copies import STORAGE_KEY, Copies
from ..texts.markup import as_text
from ..texts.wording import phrase
from .better_light import never_chosen

KINDS = (
    "damaged",
    "newer",
    "not_started",
    "output_failing",
    "rolled_back",
    "safe_mode",
    "too_large",
    "unreachable",
    "unwritable",
)
# The causes of a restart that nobody has asked for, and that the board can tell.
FAULTS = ("crash", "network_memory", "watchdog")
LOST = "lost"
CUT_SHORT = "cut_short"
COPIES_UNREADABLE = "copies_unreadable"
BETTER_LIGHT = "better_light"
_BETTER_LIGHT = Problem(BETTER_LIGHT, "chains")
# Why a stream shows nothing. That its light was turned off needs no repair.
STREAM_KINDS = ("stream_format", "stream_offset", "stream_universe")
_PROTOCOLS = {"ddp": "DDP", "e131": "E1.31", "artnet": "Art-Net"}
# A restart clears these, or tries again. The last three have flows of their own.
_FIXABLE = ("damaged", "safe_mode", "restarted", LOST, CUT_SHORT, BETTER_LIGHT)


def _issue_id(entry: ConfigEntry, problem: Problem) -> str:
    return f"{entry.entry_id}_{problem.kind}_{problem.subject}"


def _better_light_issue(hass: HomeAssistant, entry: ConfigEntry) -> ir.IssueEntry | None:
    return ir.async_get(hass).async_get_issue(DOMAIN, _issue_id(entry, _BETTER_LIGHT))


@callback
def async_tell_of_unreadable(hass: HomeAssistant, copies: Copies) -> None:
    """One repair for the file of copies, which all controllers share."""
    if copies.has_unreadable:
        ir.async_create_issue(
            hass,
            DOMAIN,
            COPIES_UNREADABLE,
            is_fixable=True,
            severity=ir.IssueSeverity.WARNING,
            translation_key=COPIES_UNREADABLE,
            translation_placeholders={"file": f".storage/{STORAGE_KEY}"},
        )


@callback
def async_clear_issues(
    hass: HomeAssistant, entry: ConfigEntry, copies: Copies, keep: set[str] | None = None
) -> None:
    """Delete this controller's repairs."""
    # Home Assistant forgets that a repair was ignored once it is deleted.
    if (offer := _better_light_issue(hass, entry)) and offer.dismissed_version:
        copies.of(str(entry.unique_id)).told_of_better_light = True
        copies.async_save_soon()
    for domain, issue_id in list(ir.async_get(hass).issues):
        if (
            domain == DOMAIN
            and issue_id.startswith(entry.entry_id)
            and issue_id not in (keep or ())
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)


@callback
def async_sync_issues(
    hass: HomeAssistant, entry: ConfigEntry, client: Client, copies: Copies, note: StreamNote | None
) -> None:
    """Raise a repair for each problem, and take back those that have passed."""
    snapshot, copy = client.snapshot, copies.of(str(entry.unique_id))
    problems = [problem for problem in snapshot.health.problems if problem.kind in KINDS]
    if version := snapshot.health.rejected_firmware:
        problems.append(Problem("rolled_back", version))
    if (cause := snapshot.health.restart_cause) in FAULTS:
        problems.append(Problem("restarted", str(cause)))
    if copy.loss:
        problems.append(Problem(LOST, "chains"))
    if copy.cut_short:
        problems.append(Problem(CUT_SHORT, "set-up"))
    if (
        light_settings.FEATURE in client.description.features
        and never_chosen(snapshot, "dimming")
        and (_better_light_issue(hass, entry) or not copy.told_of_better_light)
    ):
        problems.append(_BETTER_LIGHT)
    if note and (kind := f"stream_{note.reason}") in STREAM_KINDS:
        problems.append(Problem(kind, _PROTOCOLS.get(note.protocol, note.protocol)))
    chains = {str(chain.id): chain for chain in snapshot.chains.values()}
    raised = {_issue_id(entry, problem): problem for problem in problems}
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
        elif problem.lease and snapshot.fixed_address:
            texts |= problem.lease.to_json() | {"fixed": snapshot.fixed_address.address}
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
            if problem.kind in ("restarted", CUT_SHORT, BETTER_LIGHT, *STREAM_KINDS)
            else ir.IssueSeverity.ERROR,
            translation_key=problem.kind,
            translation_placeholders={name: as_text(text) for name, text in texts.items()},
        )
    async_clear_issues(hass, entry, copies, set(raised))
