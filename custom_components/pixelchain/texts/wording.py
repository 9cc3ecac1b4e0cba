"""The sentences that forms put together, in Home Assistant's language."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations

from ..api import Description, light_settings
from ..api.backup import Backup
from ..api.lineage import light_ids, parts
from ..api.reading import Json
from ..api.saved_items import KINDS
from ..const import DOMAIN
from .markup import as_text


async def async_load_words(hass: HomeAssistant) -> None:
    """For a flow that may run before the integration is set up."""
    await async_get_translations(hass, hass.config.language, "common", [DOMAIN])


def _sentence(hass: HomeAssistant, category: str, key: str, values: Mapping[str, object]) -> str:
    words = async_get_cached_translations(hass, hass.config.language, category, DOMAIN)
    template = words.get(f"component.{DOMAIN}.{category}.{key}", "")
    with suppress(KeyError):
        return template.format_map(values)
    return template


def phrase(hass: HomeAssistant, key: str, /, **values: object) -> str:
    """One of the translations' common phrases."""
    return _sentence(hass, "common", key, values)


def explain(hass: HomeAssistant, error: HomeAssistantError | None) -> str:
    """An error as plain text, with the chain and segment that it is about."""
    if error is None:
        return ""
    values = error.translation_placeholders or {}
    reason = _sentence(hass, "exceptions", f"{error.translation_key}.message", values) or str(error)
    place = [values[part] for part in ("chain", "segment", "button") if part in values]
    return phrase(hass, "error_in", place=", ".join(place), reason=reason) if place else reason


def bullets(lines: Iterable[str]) -> str:
    """Plain lines as a Markdown list."""
    return "\n".join(f"- {as_text(' '.join(line.split()))}" for line in lines)


def _lights(hass: HomeAssistant, board: Description, config: Json, ids: set[int]) -> list[str]:
    lines = []
    for chain in config["chains"]:
        segments = [each["name"] for each in chain.get("segments", ()) if each["id"] in ids]
        values = chain | {"segments": ", ".join(segments)}
        if chip := board.chips.get(chain["chip"]):
            values["chip"] = chip.label
        if chain["id"] in ids:
            lines.append(phrase(hass, "divided_chain" if segments else "chain", **values))
        elif segments:
            lines.append(phrase(hass, "segments_of", **values))
    return lines


def describe_chain(hass: HomeAssistant, board: Description, chain: Json) -> str:
    """A chain with its segments, in one line."""
    config = {"chains": [chain]}
    return _lights(hass, board, config, light_ids(config))[0]


def _fittings(hass: HomeAssistant, config: Json) -> list[str]:
    """The relay and the buttons."""
    relay = config.get("relay")
    lines = [phrase(hass, "relay", pin=relay.get("pin"))] if isinstance(relay, dict) else []
    return lines + [phrase(hass, "button", **button) for button in config.get("buttons", ())]


def _edited(now: Json, then: Json) -> set[int]:
    """The lights that stay, with other settings."""
    old, new = ({s["id"]: s | {"segments": ()} for s, _ in parts(config)} for config in (now, then))
    return {each for each in old if new.get(each, old[each]) != old[each]}


def _setting(hass: HomeAssistant, name: str, value: object) -> str:
    """One of a chain's settings for its light, in words. A file may hold any value."""
    return phrase(hass, f"has_{name}_{value}".lower()) or phrase(hass, f"has_{name}", value=value)


def _light_settings(hass: HomeAssistant, now: Json, then: Json, ids: set[int]) -> list[str]:
    """How these chains' light differs from what it is now, or else from a new chain's."""
    before = {chain["id"]: chain for chain in now["chains"]}
    lines = []
    for chain in then["chains"]:
        old, new = map(light_settings.in_effect, (before.get(chain["id"], {}), chain))
        named = [_setting(hass, name, new[name]) for name in new if new[name] != old[name]]
        if named and chain["id"] in ids:
            lines.append(phrase(hass, "will_have", name=chain["name"], settings=", ".join(named)))
    return lines


def changes(
    hass: HomeAssistant, board: Description, now: Backup, then: Backup, losses_only: bool = False
) -> str:
    """What a restore would do, in Markdown. The lights of `then` must have their final ids."""
    old, new = light_ids(now.config), light_ids(then.config)
    had, has = _fittings(hass, now.config), _fittings(hass, then.config)
    groups = {
        "goes": _lights(hass, board, now.config, old - new),
        "comes": _lights(hass, board, then.config, new - old),
        "is_replaced": _lights(hass, board, then.config, _edited(now.config, then.config)),
    }
    groups["goes"] += [line for line in had if line not in has]
    groups["comes"] += [line for line in has if line not in had]
    if (supply_ma := then.config.get("supply_ma")) != now.config.get("supply_ma"):
        limit = phrase(hass, "supply" if supply_ma else "no_supply", supply_ma=supply_ma)
        groups["is_replaced"].append(limit)
    for kind in KINDS:
        kept = {name.lower(): item for name, item in now.items(kind).items()}
        for name, item in then.items(kind).items():
            if kept.get(name.lower()) != item:
                group = "is_replaced" if name.lower() in kept else "comes"
                groups[group].append(phrase(hass, "saved_item", name=name))
    if losses_only:
        del groups["comes"]
        groups["is_replaced"] = _lights(hass, board, now.config, _edited(now.config, then.config))
    if light_settings.FEATURE in board.features:
        for group, ids in (("comes", new - old), ("is_replaced", new & old)):
            if group in groups:
                groups[group] += _light_settings(hass, now.config, then.config, ids)
    sections = [f"**{phrase(hass, key)}**\n{bullets(groups[key])}" for key in groups if groups[key]]
    return "\n\n".join(sections) or ("" if losses_only else phrase(hass, "no_change"))
