"""Tasks, storage, Wi-Fi and the other chores of a board."""
