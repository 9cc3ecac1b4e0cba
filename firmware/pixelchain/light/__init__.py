"""What the LEDs should show, and how they get there."""
