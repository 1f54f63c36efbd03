"""The HTTP routes, and how errors are worded on each."""

from collections.abc import Sequence
from functools import partial

from starlette.applications import Starlette
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from wfst_tts.server import marytts, openai
from wfst_tts.server.origins import is_foreign
from wfst_tts.server.requests import FAILURES, Refusal, refused
from wfst_tts.server.service import Service
from wfst_tts.server.workbench import routes


async def _health(_: Service, __: Request) -> Response:
    return JSONResponse({"status": "ok"})


_ROUTES = (
    ("/", routes.home, ["GET"]),
    ("/explain", routes.explanation, ["POST"]),
    ("/health", _health, ["GET"]),
    ("/v1/audio/speech", openai.speech, ["POST"]),
    ("/v1/audio/voices", openai.voices, ["GET"]),
    ("/v1/audio/models", openai.audio_models, ["GET"]),
    ("/v1/models", openai.models, ["GET"]),
    ("/v1/models/{model:path}", openai.model, ["GET"]),
    ("/process", marytts.process, ["GET", "POST"]),
    ("/voices", marytts.voices, ["GET"]),
    ("/locales", marytts.locales, ["GET"]),
    ("/version", marytts.version, ["GET"]),
    ("/audioformats", marytts.audio_formats, ["GET"]),
    ("/audioeffects", marytts.audio_effects, ["GET"]),
    ("/datatypes", marytts.data_types, ["GET"]),
)
_JSON_ERRORS = ("/v1/", "/explain")
_FOREIGN = "pages from this origin may not use the server; start it with --allow-origin to let them"


def application(service: Service, origins: Sequence[str], host: str) -> ASGIApp:
    """Of web pages, only its own and those of `origins` may use it. `host` is the name that it listens on."""
    app = Starlette(
        routes=[Route(path, partial(handle, service), methods=methods) for path, handle, methods in _ROUTES],
        exception_handlers=dict.fromkeys(FAILURES, _refused),
    )
    shared = CORSMiddleware(
        app,
        allow_origins=origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
        allow_private_network=True,
        expose_headers=["Retry-After"],
    )

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        foreign = is_foreign(request := Request(scope), origins, host)
        await (await _refused(request, Refusal(403, _FOREIGN)) if foreign else shared)(scope, receive, send)

    return guarded


async def _refused(request: Request, error: Exception) -> Response:
    return refused(error, as_json=request.url.path.startswith(_JSON_ERRORS))
