"""Host tools for PixelChain: the simulator, the viewer, the demo and the build."""
