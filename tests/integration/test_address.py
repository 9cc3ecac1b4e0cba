"""Hosts and keys, as people type them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.pixelchain.api import Address, parse_key


@pytest.mark.parametrize(
    ("typed", "host", "port"),
    [
        (" PixelChain-1A2B3C.Local. ", "pixelchain-1a2b3c.local", 7427),
        ("192.168.1.5:80", "192.168.1.5", 80),
        ("http://192.168.1.5/", "192.168.1.5", 7427),
        ("ws://board:1/x?y#z", "board", 1),
        ("\u200b“board”", "board", 7427),
        ("[::1]:9", "::1", 9),
    ],
)
def test_hosts(typed, host, port):
    assert Address.parse(typed) == Address(host, port) == Address.parse(str(Address(host, port)))


@pytest.mark.parametrize(
    "typed", ["", "http://", "a b", "board:port", "board:0", "board:70000", "a;b"]
)
def test_what_is_no_host(typed):
    with pytest.raises(ValueError, match=r"(?i)host|port"):
        Address.parse(typed)


@settings(derandomize=True, database=None, max_examples=300)
@given(st.text(st.sampled_from("ab1.:/[]@%-_ é\n")))
def test_any_text_is_a_usable_address_or_a_value_error(typed):
    try:
        address = Address.parse(typed)
    except ValueError:
        return
    assert address.url.port == address.port


@settings(derandomize=True, database=None, max_examples=50)
@given(st.binary(min_size=16, max_size=16), st.sampled_from(" -:\t\u00a0"))
def test_keys_in_groups_and_capitals(key, separator):
    assert parse_key(f" {separator.join(key.hex(' ', 2).upper().split())}\r\n") == key.hex()
