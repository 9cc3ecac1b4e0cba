"""Constants of the PixelChain integration."""

import logging

DOMAIN = "pixelchain"
LOGGER = logging.getLogger(__package__)
