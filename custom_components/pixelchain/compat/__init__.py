"""The ways of older firmware, and the uses of Home Assistant's insides. No other folder has any."""
