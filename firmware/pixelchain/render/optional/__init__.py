"""Loaded only if the configuration asks for it."""
