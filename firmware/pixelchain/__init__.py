"""PixelChain firmware. docs/architecture.md explains its folders."""

VERSION = "0.2.2"
