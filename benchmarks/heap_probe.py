"""An integration for the benchmark's Home Assistant, which counts what is alive in its heap.

The resident size would also count garbage, which hides the share of a few controllers.
"""

import gc
import sys

from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers.typing import ConfigType


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    @callback
    def count(_: ServiceCall) -> None:
        gc.collect()
        hass.states.async_set("heap_probe.blocks", str(sys.getallocatedblocks()))

    hass.services.async_register("heap_probe", "count", count)
    return True
