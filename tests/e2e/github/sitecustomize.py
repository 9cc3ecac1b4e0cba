"""Runs first in Home Assistant's process, and sends every request for another machine to the mock.

`https://host/path` becomes `<mock>/host/path`. No host is named here, so one that a later
Home Assistant adds cannot be missed.
"""

import os

from aiohttp import ClientSession
from yarl import URL

MOCK = URL(os.environ["PIXELCHAIN_MOCK_GITHUB"])
_request = ClientSession._request


def _redirected(session, method, url, **options):
    url = URL(url)
    if url.host != MOCK.host:
        url = URL(f"{MOCK}/{url.raw_host}{url.raw_path_qs}", encoded=True)
    return _request(session, method, url, **options)


ClientSession._request = _redirected
