"""What Home Assistant's intent integration loads."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import intent

from .voice.effect_intent import SetEffectHandler


async def async_setup_intents(hass: HomeAssistant) -> None:
    """Register the intent that starts an effect."""
    intent.async_register(hass, SetEffectHandler())
