"""What the card, the studio and a backup's link ask of Home Assistant."""
