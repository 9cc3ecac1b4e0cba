"""Reads WLED's files. A field that is missing has WLED's default, and a bad one is named."""

import json
import re
from contextlib import suppress
from typing import Any

from ..backup_checks import BadBackupError
from ..json_faults import fault_of

_MOST_BYTES = 4_000_000
_FIRST_BUILD = 2106000  # `vid` is a date and a digit. The betas of 0.13 began in June 2021.
# WLED cuts names at 32 bytes, even within a character.
_FULL_NAME = re.compile(rb'(?<=:")[^"]{32}(?="[,}])')


class BadWledFileError(BadBackupError):
    """Its message says what is wrong with the files."""

    def __init__(self, message: str) -> None:
        super().__init__(message, "bad_wled_file")


class Node:
    """A place in a file, which need not exist."""

    def __init__(self, value: Any, path: str) -> None:
        self.value = value
        self._path = path

    def _bad(self, wanted: str) -> BadWledFileError:
        return BadWledFileError(f"{self._path} is not {wanted}")

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, path: str) -> "Node":
        key, _, rest = path.partition(".")
        joint = "." if " " in self._path else "'s "
        child = Node(self._fields().get(key), self._path + joint + key)
        return child[rest] if rest else child

    def _fields(self) -> dict[str, Any]:
        if self and not isinstance(self.value, dict):
            raise self._bad("an object")
        return self.value or {}

    def fields(self) -> dict[str, "Node"]:
        return {key: Node(value, f"{self._path}.{key}") for key, value in self._fields().items()}

    def items(self) -> list["Node"]:
        """A lone value counts as a list of one."""
        values = self.value if isinstance(self.value, list) else [self.value] if self else []
        return [Node(value, f"{self._path}[{index}]") for index, value in enumerate(values)]

    def number(self, default: int = 0, low: int = 0, high: int = 65535) -> int:
        if not self:
            return default
        if (
            not (isinstance(self.value, int | float) and low <= self.value <= high)
            or self.value % 1
        ):
            raise self._bad(f"a whole number from {low} to {high}")
        return int(self.value)

    def flag(self, default: bool = False) -> bool:
        if self and self.value not in (True, False):
            raise self._bad("true or false")
        return bool(self.value) if self else default

    def pins(self) -> list[int]:
        """Those that are set. WLED writes -1 or 255 for none."""
        return [pin for item in self.items() if 0 <= (pin := item.number(-1, -128, 255)) < 255]

    def text(self) -> str:
        """On one line, with nothing in it that could steer a terminal."""
        if self and not isinstance(self.value, str):
            raise self._bad("text")
        return one_line(self.value or "")


def one_line(text: str) -> str:
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def _without_half_character(name: re.Match[bytes]) -> bytes:
    try:
        name[0].decode()
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data":
            return name[0][: error.start]
    return name[0]


def _parse(content: bytes, subject: str) -> Any:
    if len(content) > _MOST_BYTES:
        raise BadWledFileError(f"{subject} is too large to come from WLED")
    try:
        with suppress(UnicodeError):
            return json.loads(content)  # This finds UTF-8, -16 and -32, with or without a mark.
        return json.loads(_FULL_NAME.sub(_without_half_character, content))
    except (ValueError, RecursionError) as error:
        raise BadWledFileError(f"{subject} {fault_of(error).words}") from None


def _is_settings(document: Any) -> bool:
    return isinstance(document, dict) and "hw" in document


def _is_presets(document: Any) -> bool:
    return isinstance(document, dict) and any(key.isdecimal() for key in document)


def _is_led_map(document: Any) -> bool:
    return isinstance(document, dict) and isinstance(document.get("map"), list)


def is_wled_file(content: bytes) -> bool:
    """Whether this is a cfg.json, a presets.json or a ledmap.json."""
    with suppress(BadWledFileError):
        document = _parse(content, "it")
        return _is_settings(document) or _is_presets(document) or _is_led_map(document)
    return False


def read_files(cfg: bytes, presets: bytes | None, ledmap: bytes | None) -> tuple[Node, Node, Node]:
    """A file that was given in another's place is known by what it holds."""
    first = _parse(cfg, "it" if presets is None and ledmap is None else "cfg.json")
    second = None if presets is None else _parse(presets, "presets.json")
    third = None if ledmap is None else _parse(ledmap, "ledmap.json")
    if (_is_presets(first) or _is_led_map(first)) and _is_settings(second):
        first, second = second, first
    if _is_led_map(second) and (ledmap is None or _is_presets(third)):
        presets, second, third = ledmap, third, second
    if not _is_settings(first):
        if _is_presets(first):
            raise BadWledFileError("it is WLED's presets.json, and cfg.json is needed too")
        if _is_led_map(first):
            raise BadWledFileError("it is WLED's LED map, and cfg.json is needed too")
        raise BadWledFileError("it is not WLED's cfg.json")
    if presets is not None and not (_is_presets(second) or second == {}):
        raise BadWledFileError("the second file is not WLED's presets.json")
    if ledmap is not None and not _is_led_map(third):
        raise BadWledFileError(
            'the LED map is not WLED\'s ledmap.json: it has no list called "map"'
        )
    settings = Node(first, "cfg.json")
    if settings["vid"].number(_FIRST_BUILD, 0, 1 << 32) < _FIRST_BUILD:
        raise BadWledFileError("it is from before WLED 0.13. Update WLED, and back it up again")
    return settings, Node(second, "presets.json"), Node(third, "ledmap.json")
