"""What Home Assistant keeps of each controller, to undo a change or to set up a new board."""
