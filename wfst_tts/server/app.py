"""The routes, how errors are worded on each, and the running server."""

import json
import logging
import socket
from functools import partial

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from wfst_tts.errors import Error, OptionError, TextError
from wfst_tts.server import marytts, openai
from wfst_tts.server.requests import MOST_BODY_BYTES, Refusal
from wfst_tts.server.service import Service
from wfst_tts.server.workbench import routes

SPARE_CONNECTIONS = 512  # beyond the queue's, for those that are idle or being refused
_CLOSING_SECONDS = 3
_ROUTES = (
    ("/", routes.home, ["GET"]),
    ("/explain", routes.explanation, ["POST"]),
    ("/v1/audio/speech", openai.speech, ["POST"]),
    ("/process", marytts.process, ["GET", "POST"]),
    ("/voices", marytts.voices, ["GET"]),
    ("/locales", marytts.locales, ["GET"]),
)
_JSON_ERRORS = ("/v1/", "/explain")

logger = logging.getLogger("wfst_tts")


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        return socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise Error(
            f"cannot listen on {host} port {port}: {cause}; choose another --host or --port"
        ) from None


def server(service: Service) -> uvicorn.Server:
    app = Starlette(
        routes=[Route(path, partial(handle, service), methods=methods) for path, handle, methods in _ROUTES],
        exception_handlers=dict.fromkeys((Refusal, Error, HTTPException, ClientDisconnect), _refused),
    )
    config = uvicorn.Config(
        app,
        http="h11",
        ws="none",
        lifespan="off",
        log_level="error",
        limit_concurrency=service.queue + SPARE_CONNECTIONS,
        h11_max_incomplete_event_size=MOST_BODY_BYTES,
        timeout_graceful_shutdown=_CLOSING_SECONDS,
    )
    made = uvicorn.Server(config)
    # Closing cancels the responses in progress, each of which would be logged as a failure.
    logging.getLogger("uvicorn.error").addFilter(lambda _: not made.should_exit)
    return made


async def _refused(request: Request, error: Exception) -> Response:
    headers = {"X-Content-Type-Options": "nosniff"}
    if isinstance(error, HTTPException):
        refusal = Refusal(error.status_code, error.detail)
        headers |= error.headers or {}
    elif isinstance(error, TextError | OptionError | ClientDisconnect):
        refusal = Refusal(400, str(error))
    elif isinstance(error, Refusal):
        refusal = error
    else:
        logger.error("%s", error)  # it may name a file
        refusal = Refusal(500, "the voice or its grammar failed; the server's log says why")
    if refusal.status == 503:
        headers["Retry-After"] = "1"
    if not request.url.path.startswith(_JSON_ERRORS):
        return PlainTextResponse(f"{refusal}\n".encode(errors="replace"), refusal.status, headers)
    kind = "invalid_request_error" if refusal.status < 500 else "server_error"
    details = {"message": str(refusal), "type": kind, "param": refusal.parameter, "code": None}
    return Response(json.dumps({"error": details}), refusal.status, headers, "application/json")
