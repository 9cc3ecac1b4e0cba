"""Joined lights: which there are, what a call means for one, and their upkeep."""
