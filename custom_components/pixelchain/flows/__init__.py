"""The steps of the dialogs that set a controller up and change it."""
