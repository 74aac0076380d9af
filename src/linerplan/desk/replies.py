"""How the desk's handlers are called, and how what they return or raise reaches the page."""

import re
from collections.abc import Awaitable, Callable
from typing import Any
from urllib.parse import quote

from pydantic import ValidationError
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from linerplan.desk.store import GoneError, StaleError, UnsavedError, disk_fault, to_json
from linerplan.errors import LinerplanError, is_out_of_room

_STATUS: dict[type, int] = {GoneError: 404, StaleError: 409, UnsavedError: 500}


def json_reply(data: Any, status: int = 200, then: BackgroundTask | None = None) -> Response:
    return Response(to_json(data), status, media_type="application/json", background=then)


def download(content: bytes, name: str) -> Response:
    name = re.sub(r'[/\\:*?"<>|\x00-\x1f]', "_", name)
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type="application/octet-stream")


def route(
    method: str, path: str, handler: Callable[..., Any],
    read: Callable[[Request], Awaitable[Any]] = Request.body,
) -> Route:  # fmt: skip
    """The handler runs in a thread. It gets the parts of the path, then what is `read` of a POST."""

    def answer(*arguments: Any) -> Response:
        reply = handler(*arguments)
        return reply if isinstance(reply, Response) else json_reply(reply)

    async def endpoint(request: Request) -> Response:
        sent = [await read(request)] if method == "POST" else []
        return await run_in_threadpool(answer, *request.path_params.values(), *sent)

    return Route(path, endpoint, methods=[method])


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        name = str(first["loc"][-1]).replace("_", " ") if first["loc"] else "request"
        return json_reply({"error": f"{name.capitalize()}: {first['msg']}."}, 400)
    if isinstance(cause := error.__context__, OSError) and is_out_of_room(cause):
        error = cause  # The API's refusal names a file of the desk's, and asks for another place.
    if isinstance(error, OSError):
        return json_reply({"error": disk_fault(error)}, 500)
    if isinstance(error, ClientDisconnect):
        return json_reply({"error": "The upload was cut short."}, 400)
    return json_reply({"error": str(error)}, _STATUS.get(type(error), 400))


REFUSALS = dict.fromkeys((LinerplanError, ValidationError, OSError, ClientDisconnect), _refusal)
