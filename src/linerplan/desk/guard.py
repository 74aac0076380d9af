"""Who may reach the desk: a page of its own origin that has the token, and nobody else."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from linerplan.desk.store import MOST_UPLOAD_BYTES

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    ),
    # The address holds the token. With no-referrer, browsers would also withhold our own Origin.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """The token is the first part of every path. A cookie would also go to other local servers."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token
        self.hosts = {f"{host}:{port}".removesuffix(":80") for host in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await (self._refusal(scope) or self.app)(scope, receive, send_safely)

    def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").casefold()
        token = scope["path"].removeprefix("/").partition("/")[0]
        if host not in self.hosts:
            return _forbidden("The desk answers only to 127.0.0.1 and localhost.")
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return _forbidden("The desk answers only its own page.")
        if not secrets.compare_digest(token.encode(errors="replace"), self.token.encode()):
            return _forbidden(
                "Open the whole address that 'linerplan desk' printed when it started."
            )
        if "websocket" in headers.get("upgrade", "").casefold():
            return _forbidden("The desk has no sockets.")
        if "transfer-encoding" in headers:
            return _unread("An upload must state its size.", 411)
        if int(headers.get("content-length", 0)) > MOST_UPLOAD_BYTES:
            most = MOST_UPLOAD_BYTES // 10**6
            return _unread(f"An upload may have {most} MB. Keep only what the case needs.", 413)
        return None


def _forbidden(reason: str) -> Response:
    return PlainTextResponse(reason, 403, {"Connection": "close"})


def _unread(reason: str, status: int) -> Response:
    return JSONResponse({"error": reason}, status, {"Connection": "close"})
