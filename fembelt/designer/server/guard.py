"""Who gets in: the holder of the token, from this computer, and no page of another site."""

import asyncio
import hmac
import json
from contextlib import suppress
from dataclasses import dataclass

from fastapi.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fembelt.errors import InputError
from fembelt.reading.yaml import MAX_BYTES

LOOPBACK = "127.0.0.1"
MAX_BODY = MAX_BYTES + 16 * 1024  # a case file, with the JSON round it

_LINGER = 1.0  # s, for which a refused body is drained, since a client that is still sending would miss the answer
_HEADERS = {
    "content-security-policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}
_TOO_LARGE = 413, f"The request is too large: the limit of a case file is {MAX_BYTES // 1024} kB."


@dataclass(frozen=True)
class Guard:
    """ASGI middleware. It reads each body whole, within its limit, before the application sees it."""

    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, headers = HTTPConnection(scope), dict(_HEADERS)
        if self._is_invited(request):
            headers["set-cookie"] = f"{self._cookie}={self.token}; Path=/; HttpOnly; SameSite=Strict"

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                added = [(name.encode(), value.encode()) for name, value in headers.items()]
                message = {**message, "headers": [*message.get("headers", ()), *added]}
            await send(message)

        body = _Body(receive)
        if refusal := self._refusal(request) or (None if await body.read(MAX_BODY) else _TOO_LARGE):
            headers.pop("set-cookie", None)
            await _refuse(*refusal, body, send_guarded)
        else:
            await self.app(scope, body.replay, send_guarded)

    @property
    def _cookie(self) -> str:
        """Browsers share cookies between the ports of a host."""
        return f"fembelt-{self.port}"

    def _refusal(self, request: HTTPConnection) -> tuple[int, str] | None:
        """A site whose name has been pointed at this computer gives itself away by its Host."""
        host, headers = request.headers.get("host", "").lower(), request.headers
        if (host if ":" in host else f"{host}:80") not in (f"{LOOPBACK}:{self.port}", f"localhost:{self.port}"):
            return 403, f"This server answers only at {LOOPBACK}:{self.port}."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "This server answers only its own page."
        scheme, _, bearer = headers.get("authorization", "").partition(" ")
        shown = [request.cookies.get(self._cookie, ""), bearer.strip() if scheme.lower() == "bearer" else ""]
        if not (self._is_invited(request) or any(map(self._is_token, shown))):
            return 401, "Open the address that `fembelt serve` printed, with its token."
        return _TOO_LARGE if int(headers.get("content-length", 0)) > MAX_BODY else None

    def _is_invited(self, request: HTTPConnection) -> bool:
        return request.scope["path"] == "/" and self._is_token(request.query_params.get("token", ""))

    def _is_token(self, shown: str) -> bool:
        return hmac.compare_digest(shown.encode(errors="replace"), self.token.encode())


class _Body:
    def __init__(self, receive: Receive) -> None:
        self._receive, self._content, self._has_more, self._is_replayed = receive, bytearray(), True, False

    async def read(self, limit: int) -> bool:
        """Whether it ends within the limit."""
        while self._has_more and len(self._content) <= limit:
            self._content += await self._next()
        return len(self._content) <= limit

    async def drain(self) -> None:
        while self._has_more:
            await self._next()

    async def replay(self) -> Message:
        if self._is_replayed:
            return await self._receive()
        self._is_replayed = True
        return {"type": "http.request", "body": bytes(self._content)}

    async def _next(self) -> bytes:
        message = await self._receive()
        self._has_more = message.get("more_body", False)
        return message.get("body", b"")


async def _refuse(status: int, why: str, body: _Body, send: Send) -> None:
    content = json.dumps({"problems": InputError(why).problems}).encode()
    headers = [(b"content-type", b"application/json"), (b"content-length", str(len(content)).encode())]
    await send({"type": "http.response.start", "status": status, "headers": [*headers, (b"connection", b"close")]})
    await send({"type": "http.response.body", "body": content, "more_body": True})
    with suppress(TimeoutError):
        await asyncio.wait_for(body.drain(), _LINGER)
    await send({"type": "http.response.body"})
