"""Giving a board its network and its owner."""
