"""PixelChain firmware. docs/developers/architecture.md explains its folders."""

VERSION = "0.3.0"
