"""Keeps Home Assistant's devices and entity ids in line with a controller's set-up."""
