"""From what the lights should show to frames, and when to send them."""
