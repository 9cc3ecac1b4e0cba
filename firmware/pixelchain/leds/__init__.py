"""From linear light to the pins."""
