"""Drives Home Assistant through the same API as its front end."""

import asyncio
import json
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

import aiohttp

from pixelchain_tools.errors import ToolError

USERNAME = "demo"


class Remote:
    password = token = ""

    def __init__(self, session: aiohttp.ClientSession, url: str) -> None:
        self.url = url
        self._session = session

    async def rest(self, path: str, body: object = None) -> Any:
        """POST the body, or GET if there is none."""
        method, headers = (
            "GET" if body is None else "POST",
            {"Authorization": f"Bearer {self.token}"},
        )
        async with self._session.request(
            method, self.url + path, json=body, headers=headers
        ) as reply:
            if not reply.ok:
                raise ToolError(
                    f"Home Assistant answered {path} with {reply.status}: {await reply.text()}"
                )
            return await reply.json()

    @asynccontextmanager
    async def websocket(self) -> AsyncIterator[aiohttp.ClientWebSocketResponse]:
        async with self._session.ws_connect(self.url + "/api/websocket", max_msg_size=0) as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self.token})
            await socket.receive_json()
            yield socket

    async def command(self, kind: str, **fields: object) -> Any:
        async with self.websocket() as socket:
            await socket.send_json({"id": 1, "type": kind, **fields})
            reply = await socket.receive_json()
        if not reply["success"]:
            raise ToolError(f"Home Assistant refused {kind}: {reply['error']['message']}")
        return reply["result"]

    async def act(self, action: str, **data: object) -> None:
        domain, service = action.split(".")
        await self.command("call_service", domain=domain, service=service, service_data=data)

    async def states(self) -> dict[str, Any]:
        return {state["entity_id"]: state for state in await self.rest("/api/states")}

    async def log_in(self, kept: Path) -> None:
        """Wait for Home Assistant to run. The first time, make its owner and keep the login."""
        while not await self._answers("/manifest.json"):  # noqa: ASYNC110 - it is another process.
            await asyncio.sleep(0.1)
        with suppress(FileNotFoundError):
            self.password, self.token = json.loads(await asyncio.to_thread(kept.read_text))
        if not self.token:
            await self._onboard()
            await asyncio.to_thread(kept.write_text, json.dumps([self.password, self.token]))
        while (await self.command("get_config"))["state"] != "RUNNING":  # noqa: ASYNC110
            await asyncio.sleep(0.1)

    async def _answers(self, path: str) -> bool:
        with suppress(aiohttp.ClientError):
            async with self._session.get(self.url + path) as reply:
                return reply.ok
        return False

    async def _onboard(self) -> None:
        self.password, client = secrets.token_hex(4), {"client_id": self.url + "/"}
        owner = {"name": "Demo", "username": USERNAME, "password": self.password, "language": "en"}
        code = (await self.rest("/api/onboarding/users", owner | client))["auth_code"]
        grant = {"grant_type": "authorization_code", "code": code} | client
        async with self._session.post(self.url + "/auth/token", data=grant) as reply:
            self.token = (await reply.json())["access_token"]
        self.token = await self.command(
            "auth/long_lived_access_token", client_name="Demo", lifespan=3650
        )

    async def pair(self, host: str, key: str) -> None:
        """Add the controller, or tell the entry that is there where it is now."""
        for entry in await self.command("config_entries/get", domain="pixelchain"):
            if entry["source"] == "user":
                return await self.add(host, key, entry_id=entry["entry_id"])
        return await self.add(host, key)

    async def add(self, host: str, key: str, **start: str) -> None:
        flows = "/api/config/config_entries/flow"
        flow = await self.rest(flows, {"handler": "pixelchain", **start})
        result = await self.rest(f"{flows}/{flow['flow_id']}", {"host": host, "api_key": key})
        if result["type"] == "form":
            raise ToolError(f"Home Assistant could not pair with the board: {result['errors']}")

    async def entities(self) -> dict[str, str]:
        """Our entities' ids, by their unique id."""
        listed = await self.command("config/entity_registry/list")
        return {e["unique_id"]: e["entity_id"] for e in listed if e["platform"] == "pixelchain"}

    async def until_available(self, unique_ids: list[str]) -> list[str]:
        """Wait for these lights, and return their entity ids."""
        while True:
            entities, states = await self.entities(), await self.states()
            ids = [entities.get(unique_id, "") for unique_id in unique_ids]
            if all(states.get(each, {}).get("state") in ("on", "off") for each in ids):
                return ids
            await asyncio.sleep(0.1)
