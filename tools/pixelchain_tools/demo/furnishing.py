"""The demo's dashboard, scene and automation."""

from itertools import cycle
from typing import Any

from pixelchain_tools.demo.remote import Remote

DASHBOARD = "pixelchain-demo"
SCENE = "scene.evening"
_Json = dict[str, Any]


def _tile(entity: str, *features: str) -> _Json:
    return {"type": "tile", "entity": entity, "features": [{"type": each} for each in features]}


def _section(light: str, segments: list[str], own: str, entities: dict[str, str]) -> _Json:
    """The first two are unique ids, and `own` begins those of the light's other entities."""
    keys = ("palette", "speed", "intensity", "direction", "power", "stream")
    extras = (f"{own}_{key}" for key in keys)
    rows = [
        {"entity": entities[key], "name": {"type": "entity"}} for key in extras if key in entities
    ]
    cards = [
        {"type": "custom:pixelchain-card", "entity": entities[light]},
        _tile(entities[light], "light-brightness") | {"grid_options": {"columns": 12}},
        *(_tile(entities[segment]) for segment in segments),
        {"type": "entities", "entities": rows},
    ]
    return {"type": "grid", "cards": cards}


def _sections(chains: list[_Json], prefix: str, entities: dict[str, str]) -> list[_Json]:
    sections = []
    for chain in chains:
        own, segments = (
            f"{prefix}_{chain['id']}",
            [f"{prefix}_{s['id']}" for s in chain["segments"]],
        )
        sections.append(_section(own, segments, own, entities))
    joins = dict.fromkeys(f"join-{chain['join']['id']}" for chain in chains if "join" in chain)
    return sections + [_section(f"{own}_light", [], own, entities) for own in joins]


def _evening(chains: list[_Json], prefix: str, entities: dict[str, str]) -> _Json:
    effects = cycle(("Aurora", "Fire", "Flow"))
    colors = cycle(([255, 60, 0], [0, 120, 255]))
    scene: _Json = {}
    for chain in chains:
        on = {"state": "on", "brightness": 200}
        if chain["segments"]:
            for segment in chain["segments"]:
                color = "rgb_color" if chain["chip"] != "lc8812wwa" else None
                look = {color: next(colors)} if color else {}
                scene[entities[f"{prefix}_{segment['id']}"]] = on | look | {"effect": "off"}
        elif chain["chip"] == "lc8812wwa":
            scene[entities[f"{prefix}_{chain['id']}"]] = on | {
                "color_temp_kelvin": 2400,
                "effect": "off",
            }
        else:
            scene[entities[f"{prefix}_{chain['id']}"]] = on | {"effect": next(effects)}
    return scene


async def furnish(remote: Remote, chains: list[_Json], prefix: str, viewer: str) -> None:
    """Write them anew for these chains. `prefix` is the controller's id."""
    entities = await remote.entities()
    lights = [entities[f"{prefix}_{chain['id']}"] for chain in chains]
    scene = {
        "name": "Evening",
        "icon": "mdi:weather-sunset",
        "entities": _evening(chains, prefix, entities),
    }
    await remote.rest("/api/config/scene/config/evening", scene)
    target = {"entity_id": lights}
    doorbell = {
        "alias": "Doorbell",
        "description": "Flashes every chain. Fire the event, or run the actions by hand.",
        "triggers": [{"trigger": "event", "event_type": "doorbell"}],
        "actions": [{"action": "light.turn_on", "target": target, "data": {"flash": "short"}}],
    }
    await remote.rest("/api/config/automation/config/doorbell", doorbell)

    def button(entity: str, action: str) -> _Json:
        tap = {
            "action": "perform-action",
            "perform_action": action,
            "target": {"entity_id": entity},
        }
        return _tile(entity) | {"tap_action": tap, "hide_state": True}

    note = f"The [simulator]({viewer}) shows the LEDs. Tap a light's tile for its effects."
    joined: dict[str, list[_Json]] = {}
    for chain in chains:
        if "join" in chain:
            joined.setdefault(chain["join"]["name"], []).append(chain)
    for name, parts in joined.items():
        names = " and ".join(c["name"] for c in sorted(parts, key=lambda c: c["join"]["order"]))
        note += f" {name}, at the end of this page, is one light that is joined from {names}."
    welcome = [
        {"type": "markdown", "content": note},
        button(SCENE, "scene.turn_on"),
        button("automation.doorbell", "automation.trigger"),
    ]
    sections = [
        {"type": "grid", "cards": welcome},
        *_sections(chains, prefix, entities),
    ]
    if all(
        each["url_path"] != DASHBOARD for each in await remote.command("lovelace/dashboards/list")
    ):
        await remote.command(
            "lovelace/dashboards/create",
            url_path=DASHBOARD,
            title="PixelChain",
            icon="mdi:led-strip-variant",
        )
    view = {"title": "PixelChain", "type": "sections", "max_columns": 3, "sections": sections}
    await remote.command("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})
