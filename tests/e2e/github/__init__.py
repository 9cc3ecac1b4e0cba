"""As much of GitHub as the Marketplace needs, on loopback, with this checkout as its one repository."""

import asyncio
import subprocess
from base64 import b64encode
from contextlib import asynccontextmanager
from pathlib import Path, PurePosixPath

from aiohttp import web
from aiohttp.test_utils import TestServer

from pixelchain_tools.simulator.ports import LOOPBACK

CHECKOUT = Path(__file__).parents[3]
REPOSITORY, REPOSITORY_ID = "someone/lights", 4096
USER_CODE, TOKEN = "MOCK-CODE", "mock-token"
# The hosts of the Marketplace's default profile.
API, SITE, RAW = "api.github.com", "github.com", "raw.githubusercontent.com"
CATALOGUE = "data-v2.hacs.xyz"
# PixelChain is not in the catalogue. With nothing at all in it, the panel offers no "Add from link".
_ANOTHER = {
    "full_name": "nobody/other",
    "description": "Something else",
    "domain": "other",
    "manifest": {},
    "manifest_name": "Other",
    "etag_repository": "",
    "last_fetched": 0,
    "last_updated": "2026-01-01T00:00:00Z",
    "last_version": "1.0.0",
}


def _tree():
    listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=CHECKOUT, text=True)
    files = listed.split("\0")[:-1]
    folders = {str(folder) for file in files for folder in PurePosixPath(file).parents[:-1]}
    return dict(sorted((dict.fromkeys(files, "blob") | dict.fromkeys(folders, "tree")).items()))


class GitHub:
    url = ""

    def __init__(self):
        self.code_entered = asyncio.Event()
        self.downloads = []  # The tags whose zip was fetched.
        self.hosts = set()  # Those that were asked for anything.
        self.unanswered = []
        self._releases = {}
        self._tree = _tree()

    def publish(self, version, archive):
        """As script/publish does."""
        self._releases[f"v{version}"] = archive

    def redirect(self, monkeypatch):
        """Make the Python processes that start from now on ask this mock, whatever the host."""
        monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=":")
        monkeypatch.setenv("PIXELCHAIN_MOCK_GITHUB", self.url)

    def application(self):
        @web.middleware
        async def note(request, handler):
            self.hosts.add(request.path[1:].partition("/")[0])
            try:
                return await handler(request)
            except web.HTTPNotFound:
                self.unanswered.append(request.path[1:] or request.host)
                return web.json_response({"message": "Not Found"}, status=404)

        def always(body):
            async def answer(request):
                return web.json_response(body)

            return answer

        repository = f"/{API}/repos/{REPOSITORY}"
        about = {
            "id": REPOSITORY_ID,
            "full_name": REPOSITORY,
            "description": "Addressable LEDs as native Home Assistant lights",
            "default_branch": "main",
            "pushed_at": "2026-01-01T00:00:00Z",
            "archived": False,
            "topics": [],
        }
        code = {"device_code": "device", "user_code": USER_CODE, "expires_in": 900, "interval": 1}
        limits = {"resources": {"core": {"limit": 5000, "remaining": 5000, "reset": 0}}}
        tree = [{"path": path, "type": kind} for path, kind in self._tree.items()]
        application = web.Application(middlewares=[note])
        application.add_routes(
            [
                web.get(f"/{CATALOGUE}/{{list:removed|critical}}/data.json", always([])),
                web.get(f"/{CATALOGUE}/integration/data.json", always({"1": _ANOTHER})),
                web.get(f"/{CATALOGUE}/{{category}}/data.json", always({})),
                web.post(f"/{SITE}/login/device/code", always(code)),
                web.post(f"/{SITE}/login/oauth/access_token", self._token),
                web.get(f"/{SITE}/{REPOSITORY}/releases/download/{{tag}}/{{name}}", self._asset),
                web.get(f"/{RAW}/{REPOSITORY}/{{ref}}/{{path:.+}}", self._raw),
                web.get(f"/{API}/rate_limit", always(limits)),
                web.get(repository, always(about)),
                web.get(f"{repository}/branches/main", always({"commit": {"sha": "c0ffee00" * 5}})),
                web.get(f"{repository}/git/trees/{{ref:.+}}", always({"tree": tree})),
                web.get(f"{repository}/contents/{{path:.+}}", self._contents),
                web.get(f"{repository}/releases", self._list_releases),
            ]
        )
        return application

    async def _token(self, request):
        if not self.code_entered.is_set():
            return web.json_response({"error": "authorization_pending", "error_description": ""})
        return web.json_response({"access_token": TOKEN, "token_type": "bearer", "scope": ""})

    def _file(self, request):
        if self._tree.get(request.match_info["path"]) != "blob":
            raise web.HTTPNotFound
        return (CHECKOUT / request.match_info["path"]).read_bytes()

    async def _raw(self, request):
        return web.Response(body=self._file(request))

    async def _contents(self, request):
        content = b64encode(self._file(request)).decode()
        return web.json_response({"type": "file", "encoding": "base64", "content": content})

    async def _list_releases(self, request):
        return web.json_response(
            [
                {
                    "tag_name": tag,
                    "name": tag,
                    "body": "",
                    "draft": False,
                    "prerelease": False,
                    "published_at": "2026-01-01T00:00:00Z",
                    "assets": [{"name": archive.name, "download_count": 0}],
                }
                for tag, archive in reversed(self._releases.items())
            ]
        )

    async def _asset(self, request):
        tag = request.match_info["tag"]
        if tag not in self._releases or request.match_info["name"] != self._releases[tag].name:
            raise web.HTTPNotFound
        self.downloads.append(tag)
        return web.FileResponse(self._releases[tag])


@asynccontextmanager
async def running_github():
    github = GitHub()
    async with TestServer(github.application(), host=LOOPBACK) as server:
        github.url = f"http://{LOOPBACK}:{server.port}"
        yield github
