"""PixelChain firmware. Imports point one way: network, light, LEDs."""

VERSION = "0.1.0"
