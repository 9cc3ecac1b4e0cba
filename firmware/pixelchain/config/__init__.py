"""From a stored configuration to running chains."""
