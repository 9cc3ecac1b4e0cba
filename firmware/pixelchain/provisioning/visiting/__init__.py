"""Loaded for a job, and dropped after it."""
