"""A device's address and key, as people type them."""

import re
import unicodedata
from dataclasses import dataclass
from ipaddress import IPv6Address
from typing import Self

from yarl import URL

DEFAULT_PORT = 7427


def plain(text: str) -> str:
    """Drop the spaces, quotes and invisible marks that come along with pasted text."""
    text = unicodedata.normalize("NFKC", text)
    kept = (c for c in text if not c.isspace() and unicodedata.category(c) != "Cf")
    return "".join(kept).strip("\"'`<>\u2018\u2019\u201c\u201d")


@dataclass(frozen=True)
class Address:
    host: str
    port: int = DEFAULT_PORT

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a host, a host and port, or a URL. Raise ValueError for anything else."""
        if re.search(r"\w\s+\w", text):
            raise ValueError(f"{text!r} is not one host")
        try:
            url = URL("//" + plain(text).rpartition("://")[2])
        except IndexError:  # As yarl does for brackets with no host.
            raise ValueError(f"{text!r} is not a host") from None
        host = (url.raw_host or "").lower().rstrip(".")
        if ":" in host:
            host = str(IPv6Address(host))
        elif not re.fullmatch(r"[\w-]+(\.[\w-]+)*", host, re.ASCII) or url.explicit_port == 0:
            raise ValueError(f"{text!r} is not a host")
        return cls(host, url.explicit_port or DEFAULT_PORT)

    @property
    def url(self) -> URL:
        return URL.build(scheme="ws", host=self.host, port=self.port, path="/")

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == DEFAULT_PORT else f"{host}:{self.port}"


def parse_key(text: str) -> str:
    """Return the key as 32 lower-case digits, or raise ValueError."""
    key = re.sub("[-:]", "", plain(text)).lower()
    if not re.fullmatch("[0-9a-f]{32}", key):
        raise ValueError("a key has 32 hexadecimal digits")
    return key
