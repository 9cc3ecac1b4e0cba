"""Constants of the PixelChain integration."""

import logging

DOMAIN = "pixelchain"
# A new key, from before the device is asked to take it until the device is known to have it.
CONF_NEXT_KEY = "next_key"
LOGGER = logging.getLogger(__package__)
