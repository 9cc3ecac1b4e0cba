"""Chips, their wire formats and the buses that reach them."""
