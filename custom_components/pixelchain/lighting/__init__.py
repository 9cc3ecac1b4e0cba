"""What a call means for a light, and how it reaches the board."""
