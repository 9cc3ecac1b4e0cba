"""Says in plain words why a file could not be read as JSON."""

from json import JSONDecodeError
from typing import NamedTuple


class Fault(NamedTuple):
    words: str  # They follow the file's name.
    code: str  # For translating, with `details`.
    details: dict[str, int]


_CUT_OFF = Fault("is cut off: its end is missing", "backup_cut_off", {})


def fault_of(error: ValueError | RecursionError) -> Fault:
    """For an error of `json.loads`."""
    if isinstance(error, UnicodeDecodeError):
        if error.reason in ("unexpected end of data", "truncated data"):
            return _CUT_OFF
        return Fault("is not saved as UTF-8", "backup_encoding", {})
    text = error.doc.strip() if isinstance(error, JSONDecodeError) else None
    if text == "":
        return Fault("is empty", "backup_empty", {})
    if not isinstance(error, JSONDecodeError) or not error.doc.lstrip().startswith("{"):
        return Fault("is not JSON", "backup_not_json", {})
    # The parser points at the start of a word that was cut, so no later bracket closes anything.
    is_open = error.msg.startswith("Unterminated") or "}" not in error.doc[error.pos :]
    if is_open and error.msg != "Extra data":
        return _CUT_OFF
    words = f"has a mistake in line {error.lineno}, near column {error.colno}"
    return Fault(words, "backup_json", {"line": error.lineno, "column": error.colno})
