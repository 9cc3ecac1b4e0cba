"""Sentences for forms and errors."""
