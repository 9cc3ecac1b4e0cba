"""Effects and palettes. docs/effect-format.md has what users write, and program.py what runs."""
