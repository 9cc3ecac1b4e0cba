"""Runs the shipped firmware on a real MicroPython, with chip models on its pins."""
