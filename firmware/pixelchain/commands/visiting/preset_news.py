"""Shows a preset that was saved again, or deleted, on the lights that show it."""

from pixelchain.lights.commanding import Draft
from pixelchain.lights.visiting import presets
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def _draft(chain: Chain, name: str, preset: Json | None, old_brightness: int) -> Draft:
    draft = Draft(chain)
    showing = [index for index, look in enumerate(draft.looks) if look.preset == name]
    seen = [draft.looks[n] for n in showing if draft.looks[n].on and chain.lights[n].zones]
    undimmed = max([look.brightness for look in seen] + [0]) == old_brightness
    for index in showing:
        fields: Json = {"preset": None}
        if preset:
            fields = presets.fields_for(preset, chain, chain.lights[index])
            fields.update(preset=name, lent=True, joined=draft.looks[index].joined)
            fields.pop("on", None)
            if fields.get("direction") == "auto":
                fields["direction"] = None
            if not undimmed or old_brightness == preset["brightness"]:
                del fields["brightness"]
            fields.setdefault("across", index > 0 and draft.looks[0].preset == name)
        draft.give(index, fields)
    return draft


def run(installation: Installation, saved: Json, old_brightness: int) -> list[Json]:
    """A light that was dimmed since keeps its brightness."""
    name, news = saved["name"], []
    preset = presets.read(name) if "crc" in saved else None
    for chain in installation.chains:
        if any([light.look.preset == name for light in chain.lights]):
            try:
                changed = installation.change(
                    _draft(chain, name, preset, old_brightness), None, True
                )
            except Refused:  # This chain lacks its effect, so it keeps its light without the name.
                changed = installation.change(_draft(chain, name, None, 0), None, True)
            news += changed["lights"]
    return news
