"""The protocols that the board speaks."""
