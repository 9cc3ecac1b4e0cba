"""A page's WebSocket, which can be slowed, cut, or made to tell of older firmware."""

import asyncio
import json


class Line:
    def __init__(self):
        self.older_firmware = False
        self.delay = 0  # Seconds, for each message from the page.
        self.last_id = {}  # Of each type of message from the page.
        self.up = asyncio.Event()
        self.up.set()

    async def lay(self, page):
        await page.route_web_socket("**/api/websocket", self._route)
        await page.reload()

    async def _route(self, page_side):
        def to_page(text):
            old = text.replace('"supported":true', '"supported":false')
            page_side.send(old if self.older_firmware else text)

        def to_server(text):
            message = json.loads(text)
            self.last_id[message["type"]] = message.get("id")
            if self.delay:
                asyncio.get_running_loop().call_later(self.delay, server_side.send, text)
            else:
                server_side.send(text)

        await self.up.wait()
        server_side = page_side.connect_to_server()
        self.ends = page_side, server_side
        server_side.on_message(to_page)
        page_side.on_message(to_server)

    async def cut(self):
        self.up.clear()
        for end in self.ends:
            await end.close()
