"""The error that the command prints without a traceback."""


class ToolError(Exception):
    """Its message names the cause, and says what to do."""
