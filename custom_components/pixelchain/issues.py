"""Shows a controller's problems as repairs."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .api import Snapshot
from .api.models import Problem
from .const import DOMAIN
from .markup import as_text

KINDS = (
    "damaged",
    "newer",
    "not_started",
    "output_failing",
    "rolled_back",
    "safe_mode",
    "unwritable",
)
# A restart clears these, or tries again.
_FIXABLE = ("damaged", "safe_mode")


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
def async_sync_issues(hass: HomeAssistant, entry: ConfigEntry, snapshot: Snapshot) -> None:
    """Raise a repair for each problem, and take back those that have passed."""
    problems = [problem for problem in snapshot.health.problems if problem.kind in KINDS]
    if version := snapshot.health.rejected_firmware:
        problems.append(Problem("rolled_back", version))
    chain_names = {str(chain.id): chain.name for chain in snapshot.chains.values()}
    raised = {f"{entry.entry_id}_{problem.kind}_{problem.subject}": problem for problem in problems}
    for issue_id, problem in raised.items():
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            data={"entry_id": entry.entry_id},
            is_fixable=problem.kind in _FIXABLE,
            severity=ir.IssueSeverity.ERROR,
            translation_key=problem.kind,
            translation_placeholders={
                "controller": as_text(entry.title),
                "subject": as_text(chain_names.get(problem.subject, problem.subject)),
            },
        )
    async_clear_issues(hass, entry, set(raised))
