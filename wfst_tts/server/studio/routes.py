"""The studio's routes. Only its own page, on this machine, may use them."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import numpy as np
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from wfst_tts.errors import Error, OptionError, TextError
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.cache import content_key
from wfst_tts.server.origins import is_own_page
from wfst_tts.server.pages.document import document
from wfst_tts.server.requests import FAILURES, Refusal, field, read_body, read_json, refused
from wfst_tts.server.studio.draft import Draft
from wfst_tts.server.studio.sitting import Sitting

Result = TypeVar("Result")

LONGEST_TAKE = 60  # seconds, beyond which a build would cut it up
_RATES = range(8000, 192_001)
_FOLDER = Path(__file__).parent
_SCRIPTS = ("microphone.js", "room.js", "voice.js", "page.js")
# No other page may frame this one, to borrow its keys and its microphone, nor embed or keep an answer.
_HEADERS = [
    (b"x-frame-options", b"DENY"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]

logger = logging.getLogger("wfst_tts")


class Studio:
    """The ASGI application. One thread does all that touches the folder or analyses text."""

    def __init__(self, sitting: Sitting, draft: Draft) -> None:
        self._sitting, self._draft, self._thread = sitting, draft, ThreadPoolExecutor(1, "studio")
        self._identity = content_key([bytes(sitting.folder.root.resolve())])
        self._thread.submit(self._catch_up)
        gets = {"": self.home, "capture.js": self.capture, "state": self.state, "take": self.audio}
        posts = {"room": self.room, "take": self.take, "keep": self.keep, "skip": self.skip}
        posts |= {"phrase": self.phrase, "build": self.build, "say": self.say, "save": self.save}
        self._app: ASGIApp = Starlette(
            routes=[Route(f"/{path}", handle) for path, handle in (gets | {"build": self.progress}).items()]
            + [Route(f"/{path}", handle, methods=["POST"]) for path, handle in posts.items()],
            exception_handlers=dict.fromkeys((*FAILURES, OSError), _refused),
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def sealed(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        own = is_own_page(Request(scope))
        app = (
            self._app if own else refused(Refusal(403, "only the studio's own page may use it"), as_json=True)
        )
        await app(scope, receive, sealed)

    def close(self) -> None:
        self._draft.stop()
        self._thread.shutdown(cancel_futures=True)

    async def home(self, _: Request) -> Response:
        state = {"folder": self._identity, "longestTake": LONGEST_TAKE}
        return HTMLResponse(document(_FOLDER, _SCRIPTS, state))

    async def capture(self, _: Request) -> Response:
        return Response((_FOLDER / "capture.js").read_bytes(), media_type="text/javascript")

    async def state(self, _: Request) -> Response:
        return JSONResponse(await self._run(self._sitting.state))

    async def audio(self, request: Request) -> Response:
        folder, text = self._sitting.folder, _text(dict(request.query_params))

        def read() -> bytes:
            if path := folder.spare(text) if "spare" in request.query_params else folder.kept.get(text):
                return path.read_bytes()
            raise Refusal(404, "that sentence has no take")

        return Response(await self._run(read), media_type="audio/wav")

    async def room(self, request: Request) -> Response:
        """The body is so many samples of `silence`, and then a sentence."""
        (samples, rate), quiet = await _samples(request), _number(request, "silence")
        if not 0 < quiet < len(samples):
            raise Refusal(400, "the check needs both silence and speech")
        return JSONResponse(await self._run(self._sitting.check_room, samples[:quiet], samples[quiet:], rate))

    async def take(self, request: Request) -> Response:
        text, (samples, rate) = _text(dict(request.query_params)), await _samples(request)
        if request.query_params.get("folder", self._identity) != self._identity:
            raise Refusal(409, "the studio now has another folder; start it on this page's folder again")
        return await self._changed(self._sitting.take, text, samples, rate)

    async def keep(self, request: Request) -> Response:
        return await self._changed(self._sitting.keep, _text(await read_json(request)))

    async def skip(self, request: Request) -> Response:
        return await self._changed(self._sitting.skip, _text(await read_json(request)))

    async def phrase(self, request: Request) -> Response:
        fields = await read_json(request)
        return await self._changed(self._sitting.add_phrase, _text(fields), field(fields, "before", str, ""))

    async def build(self, request: Request) -> Response:
        if not self._sitting.folder.kept:
            raise Refusal(400, "record some sentences first")
        self._draft.build()
        return await self.progress(request)

    async def progress(self, _: Request) -> Response:
        return JSONResponse(self._draft.state())

    async def say(self, request: Request) -> Response:
        return JSONResponse(await self._run(self._draft.say, _text(await read_json(request))))

    async def save(self, request: Request) -> Response:
        fields = await read_json(request)
        place = await self._run(self._draft.save, field(fields, "name", str), fields.get("replace") is True)
        return JSONResponse({"path": str(place)})

    async def _run(self, work: Callable[..., Result], *arguments: object) -> Result:
        return await asyncio.wrap_future(self._thread.submit(work, *arguments))

    async def _changed(self, change: Callable[..., None], *arguments: object) -> Response:
        def work() -> object:
            change(*arguments)
            return self._sitting.state()

        state = await self._run(work)
        self._thread.submit(self._catch_up)
        return JSONResponse(state)

    def _catch_up(self) -> None:
        """Each piece goes to the back of the queue, so a take waits for one at the most."""
        try:
            if self._sitting.catch_up():
                self._thread.submit(self._catch_up)
        except Error as error:
            logger.warning("%s", error)


async def _refused(_: Request, error: Exception) -> Response:
    """The page's user owns the files, so is told what became of them."""
    about_files = isinstance(error, Error | OSError) and not isinstance(error, TextError | OptionError)
    return refused(Refusal(500, str(error)) if about_files else error, as_json=True)


def _text(fields: dict[str, object]) -> str:
    text = " ".join(field(fields, "text", str).encode(errors="replace").decode().split())
    if not text:
        raise Refusal(400, "the text is empty")
    return text


def _number(request: Request, name: str) -> int:
    value = request.query_params.get(name, "")
    if not (value.isdecimal() and len(value) < 10):
        raise Refusal(400, f"{name} must be a whole number")
    return int(value)


async def _samples(request: Request) -> tuple[Floats, int]:
    """The body is little-endian 32-bit floats, as the browser has them."""
    if (rate := _number(request, "rate")) not in _RATES:
        raise Refusal(400, f"the sample rate must be from {_RATES[0]:,} to {_RATES[-1]:,} Hz")
    body = await read_body(request, 2 * LONGEST_TAKE * rate * 4)
    samples = np.frombuffer(body, "<f4", len(body) // 4)
    if not len(samples) or not np.isfinite(samples).all():
        raise Refusal(400, "the take holds no audio")
    return samples.clip(-1, 1), rate
