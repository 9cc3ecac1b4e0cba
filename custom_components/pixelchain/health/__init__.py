"""Which repairs a controller needs. repairs.py has the dialogs that make them."""
