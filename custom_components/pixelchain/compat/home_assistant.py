"""Each use of Home Assistant's insides. If one is gone, only the nicety that needed it is lost."""

from collections.abc import Iterable, Mapping

from homeassistant.core import HomeAssistant, State, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER

_TOLD: HassKey[set[str]] = HassKey(f"{DOMAIN}_lost_insides")


def _tell_once(hass: HomeAssistant, loss: str, error: Exception) -> None:
    if loss not in (told := hass.data.setdefault(_TOLD, set())):
        told.add(loss)
        LOGGER.warning("With this version of Home Assistant, %s (%r)", loss, error)


@callback
def async_states_of_scenes(
    hass: HomeAssistant, scene_ids: Iterable[str]
) -> list[Mapping[str, State]] | None:
    """What each of Home Assistant's own scenes among these holds. None if that cannot be read."""
    try:
        entities = [hass.data["scene"].get_entity(each) for each in scene_ids]
        return [dict(each.scene_config.states) for each in entities if _is_core(each)]
    except (AttributeError, KeyError, TypeError) as error:
        _tell_once(
            hass, "a scene restores only the brightness, colour and effect of a light", error
        )
        return None


def _is_core(scene: object) -> bool:
    return type(scene).__module__.startswith("homeassistant.components.homeassistant")
