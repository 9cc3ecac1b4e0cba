"""Keeps names from being read as Markdown or HTML."""

import re


def as_text(text: object) -> str:
    """For a placeholder in a description, which the front end renders as Markdown."""
    return re.sub(
        r"[\\`*_\[\]<>&~|#!:@]|(?<=www)\.", lambda found: f"&#{ord(found[0])};", str(text)
    )
