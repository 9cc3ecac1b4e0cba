"""Finds what is wrong in a backup's configuration, and in which chain."""

import json
import math
import re

from . import gestures, joins, light_settings, looks, shapes
from .client import Client
from .errors import ProtocolError, RefusedError
from .models import Description
from .older_formats import as_version_1
from .reading import Json
from .shapes.descriptions import is_length
from .shapes.exchange import needs_update

# A board drops the connection at a larger message. These leave room for the command around it.
_MOST_CONFIG_BYTES = 10_100
_MOST_BRACKETS = 127
_NEEDED: dict[str, dict[str, type]] = {
    "chain": {"name": str, "chip": str, "pixels": int, "data_pin": int},
    "segment": {"name": str, "start": int, "pixels": int},
    "button": {"name": str, "pin": int},
    "relay": {"pin": int},
    "fixed_address": {"address": str, "mask": str, "gateway": str},
    "config": {"chains": list},
}
_OPTIONAL: dict[str, type] = {"id": int, "next_id": int, "segments": list, "buttons": list}
_OPTIONAL |= {"clock_pin": int}
_LONGEST_STUB = {"crc": 1 << 30, "width": shapes.MOST_PLACES, "height": 1, "ring": True}
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")
_CHILDREN = {"chains": "chain", "segments": "segment", "buttons": "button"}


class BadBackupError(ValueError):
    """Its message says what is wrong with the file. `code` and `details` are for translating."""

    def __init__(self, message: str, code: str = "bad_backup", /, **details: object) -> None:
        super().__init__(message)
        self.code = code
        self.details = details or {"reason": message}


def _is_finite(value: object) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return all(map(_is_finite, value))
    return not isinstance(value, float) or math.isfinite(value)


def _bad_field(field: str, where: dict[str, str]) -> BadBackupError:
    message = f"it has a bad {field}" + "".join(f" in {name}" for name in reversed(where.values()))
    return BadBackupError(message, "backup_field", field=field, **where)


def _check_shape(chain: Json) -> None:
    try:
        shapes.shape_from(chain["shape"], chain["pixels"])
    except shapes.BadShapeError as error:
        message = f"it has a bad shape in {chain['name']}. {error}"
        raise BadBackupError(message, error.code, **error.details, chain=chain["name"]) from None


def _is_join(value: object) -> bool:
    defaults = {"row": 0, "gap": 0, "x": 0, "y": 0, "reverse": False}
    try:
        return isinstance(value, dict) and bool(joins.Membership.from_json(defaults | value))
    except ProtocolError:
        return False


def check_fields(record: Json, kind: str = "config", where: dict[str, str] | None = None) -> None:
    """Check what must hold before a board can be asked. The board checks the rest."""
    where = where or {}
    types = {f: t for f, t in _OPTIONAL.items() if f in record} | _NEEDED.get(kind, {})
    for field, wanted in types.items():
        if type(record.get(field)) is not wanted:
            raise _bad_field(field, where)
    if kind == "chain" and record.get("shape") is not None and is_length(record["pixels"]):
        _check_shape(record)
    join = record.get(joins.SETTING) if kind in ("chain", "segment") else None
    if join is not None and not _is_join(join):
        raise _bad_field(joins.SETTING, where)
    for field in ("relay", "fixed_address") if kind == "config" else ():
        if isinstance(record.get(field), dict):
            check_fields(record[field], field, {"item": field})
        elif record.get(field) is not None:
            raise _bad_field(field, where)
    for field, value in record.items():
        if field not in _CHILDREN or not isinstance(value, list):
            if not _is_finite(value):
                raise _bad_field(field, where)
            continue
        for number, child in enumerate(value, 1):
            if not isinstance(child, dict):
                raise _bad_field(field, where)
            name = child["name"] if isinstance(child.get("name"), str) else f"#{number}"
            check_fields(child, _CHILDREN[field], where | {_CHILDREN[field]: name})


def check_text(value: object) -> None:
    """JSON can hold half of an emoji, as when an editor has cut a name. No board or page can."""
    if isinstance(value, str) and (half := _HALF_A_CHARACTER.search(value)):
        near = value[max(0, half.start() - 40) : half.end() + 10]
        text = _HALF_A_CHARACTER.sub("\N{REPLACEMENT CHARACTER}", near)
        message = f'"{text}" has half of an emoji or another character'
        raise BadBackupError(message, "backup_half_character", text=text)
    if isinstance(value, dict | list):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            check_text(each)


def fits_one_message(config: Json) -> bool:
    """A shape goes ahead in messages of its own, and only its stub counts."""
    chains = [c | {"shape": _LONGEST_STUB} if c.get("shape") else c for c in config["chains"]]
    config = config | {"chains": chains}
    text = json.dumps(config, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    return len(text) <= _MOST_CONFIG_BYTES and text.count(b"{") + text.count(b"[") <= _MOST_BRACKETS


def check_size(config: Json) -> None:
    """Refuse what no board could be sent."""
    if not fits_one_message(config):
        raise BadBackupError("its configuration is too large", "backup_too_large")


def _fields_of(preset: Json) -> Json:
    return fields if isinstance(fields := preset.get("fields"), dict) else {}


def _has_five_numbers(preset: Json) -> bool:
    color = _fields_of(preset).get("color")
    return isinstance(color, list) and len(color) == 5


def check_firmware(board: Description, config: Json, extras: Json) -> None:
    """Older firmware would only name a field that it does not know."""
    newer = [chain for chain in config["chains"] if light_settings.OF_NEW_CHAIN.keys() & chain]
    newer += filter(_has_five_numbers, extras.get("presets", ()))
    newer = [] if light_settings.FEATURE in board.features else newer
    if looks.FEATURE not in board.features:
        newer += [each for each in extras.get("presets", ()) if "parts" in _fields_of(each)]
    if newer:
        details = {"name": newer[0]["name"], "firmware": board.firmware}
        message = "{name} has settings for its light that firmware {firmware} lacks. Update it"
        raise RefusedError("backup_needs_update", message.format_map(details), details)
    for chain in config["chains"] if joins.FEATURE not in board.features else ():
        for part in filter(lambda each: each.get(joins.SETTING), joins.parts_of(chain)):
            details = {"name": part["name"], "firmware": board.firmware}
            message = "{name} is part of a joined light, which firmware {firmware} lacks. Update it"
            raise RefusedError("join_needs_update", message.format_map(details), details)
    for chain in config["chains"] if shapes.FEATURE not in board.features else ():
        if chain.get("shape") is not None:
            raise needs_update(chain["name"], board.firmware)
    for effect in extras.get("effects", ()) if shapes.FEATURE not in board.features else ():
        if isinstance(definition := effect.get("definition"), dict):
            as_version_1(definition)
    for button in config.get("buttons", ()) if gestures.FEATURE not in board.features else ():
        if button.keys() & gestures.GESTURES:
            details = {"name": button["name"], "firmware": board.firmware}
            message = "{name} chooses presets, which firmware {firmware} cannot do. Update it"
            raise RefusedError("button_needs_update", message.format_map(details), details)
    for chain in config["chains"] if "stream_timeout" not in board.features else ():
        if "stream_timeout_ms" in chain:
            details = {"name": chain["name"], "firmware": board.firmware}
            message = "{name} has a stream time-out, which firmware {firmware} lacks. Update it"
            raise RefusedError("timeout_needs_update", message.format_map(details), details)


async def _is_refused_alike(client: Client, chain: Json, refusal: RefusedError) -> bool:
    # A board checks `next_id` after the chains, so this is always refused and changes nothing.
    try:
        await client.put_config({"chains": [chain], "next_id": 0})
    except RefusedError as error:
        return (error.code, error.details) == (refusal.code, refusal.details)
    return False


async def place_of(client: Client, config: Json, refusal: RefusedError) -> dict[str, str]:
    """The chain, segment or button that a refusal is about, where the board has not named it."""
    pin, named = refusal.details.get("pin"), refusal.details.get("name")
    for button in config.get("buttons", ()):
        if button["pin"] == pin and button["name"] != named:
            return {"button": button["name"]}
    for chain in config["chains"]:
        pins = (chain["data_pin"], chain.get("clock_pin", -1))
        if pin in pins and chain["name"] != named:
            return {"chain": chain["name"]}
        if "room" in client.description.features:
            continue
        if refusal.details.get("field") == "next_id":
            break
        if await _is_refused_alike(client, chain | {"segments": []}, refusal):
            return {"chain": chain["name"]}
        if await _is_refused_alike(client, chain, refusal):
            for segment in chain["segments"] if "field" in refusal.details else ():
                if await _is_refused_alike(client, chain | {"segments": [segment]}, refusal):
                    return {"chain": chain["name"], "segment": segment["name"]}
            return {"chain": chain["name"]}
    return {"item": "relay"} if (config.get("relay") or {}).get("pin", -1) == pin else {}
