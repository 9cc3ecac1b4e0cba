"""PixelChain firmware. docs/architecture.md explains its folders."""

VERSION = "0.1.0"
