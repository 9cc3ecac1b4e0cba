"""Commands' code that only some configurations need."""
