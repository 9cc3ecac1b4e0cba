"""Storage, Wi-Fi and the other chores of a board."""
