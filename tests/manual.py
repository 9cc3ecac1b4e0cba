"""The manual's pages, and the YAML examples on them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
USERS_PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES = [*USERS_PAGES, *sorted((ROOT / "docs" / "developers").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.DOTALL | re.MULTILINE)


def examples(page):
    """The text of each YAML block, by its line."""
    text = page.read_text()
    blocks = list(FENCE.finditer(text))
    assert text.count("```") == 2 * len(blocks), f"{page.name} has a fence that is not understood"
    assert all(block[2] for block in blocks), f"{page.name} has a block with no language"
    return {
        text.count("\n", 0, block.start()) + 1: block[3]
        for block in blocks
        if block[2].lower() in ("yaml", "yml")
    }
