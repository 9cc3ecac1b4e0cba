"""Draws a text as columns of bits, so that a board needs no font."""

from .banner import FEATURE, LEAST_ROWS, MOST_CHARACTERS, Banner, draw_text
from .spelling import spell

__all__ = ["FEATURE", "LEAST_ROWS", "MOST_CHARACTERS", "Banner", "draw_text", "spell"]
