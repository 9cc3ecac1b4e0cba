"""Fails the run on any deprecation that names us, whether it is logged or raised as a warning.

It listens to the whole run, since many are given only once, or while a module is imported.
"""

import logging
import re
import warnings

import pytest

CATEGORIES = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)
WORDS = re.compile(
    r"deprecat|detected (that|code)|stop working|will (be removed|break|fail|raise)|no longer supported",
    re.I,
)
# A folder above the checkout, or above Python, may have our name too.
US = re.compile(r"custom_components.pixelchain|pixelchain_tools|\bpixelchain\b(?![/-])", re.I)
found = {}


class _Listener(logging.Handler):
    """Makes warnings of logged deprecations, which pytest then gathers from all its processes."""

    def emit(self, record):
        if WORDS.search(message := record.getMessage()):
            text = f"{record.name} logged: {message}"
            if US.search(text):
                warnings.warn_explicit(text, DeprecationWarning, record.pathname, record.lineno)


logging.getLogger().addHandler(_Listener())


def pytest_warning_recorded(warning_message, nodeid):
    warning = warning_message
    text = f"{warning.filename}:{warning.lineno}: {warning.message}"
    deprecation = issubclass(warning.category, CATEGORIES) or WORDS.search(str(warning.message))
    if deprecation and US.search(text):
        found.setdefault(text, nodeid or "an import")


def pytest_sessionfinish(session):
    if found and session.exitstatus == pytest.ExitCode.OK:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    if found:
        terminalreporter.section("deprecations that name us fail this run", red=True)
    for text, where in found.items():
        terminalreporter.line(f"ERROR in {where}: {text}")
