"""The tools for assistants that use a language model."""

from homeassistant.components.llm import LLMTools
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.llm import LLM_API_ASSIST, IntentTool, LLMContext, ToolAnnotations

from .const import DOMAIN
from .texts.wording import phrase
from .voice.effect_intent import INTENT_SET_EFFECT, SetEffectHandler, async_exposed_lights


@callback
def async_get_tools(hass: HomeAssistant, llm_context: LLMContext, api_id: str) -> LLMTools | None:
    """A tool costs tokens in every request, so it is offered only where it has a light."""
    assistant = llm_context.assistant
    if api_id != LLM_API_ASSIST or not assistant or not async_exposed_lights(hass, assistant):
        return None
    tool = IntentTool(
        f"{DOMAIN}__{INTENT_SET_EFFECT}",
        SetEffectHandler(),
        title=phrase(hass, "voice_tool"),
        integration=DOMAIN,
        annotations=ToolAnnotations(idempotent=True, open_world=False),
    )
    return LLMTools(tools=[tool])
