"""The workbench's page, and the explanations that it asks for. Neither changes anything on the server."""

import json
from dataclasses import replace
from functools import partial

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from wfst_tts.options import CHOICES, Options
from wfst_tts.server.jobs import Steps
from wfst_tts.server.requests import Refusal, choice, field, read_json
from wfst_tts.server.responses import Spoken
from wfst_tts.server.service import Service
from wfst_tts.server.voices import DEFAULT_VOICE, Voices
from wfst_tts.server.workbench.explanation import explain
from wfst_tts.server.workbench.page import page

_KINDS = {"text": Options(), "ssml": Options(ssml=True), "phones": Options(phones=True)}
_MOST_EXCLUDED = 1000


async def home(service: Service, _: Request) -> Response:
    # A unit's number holds for one voice file, so the page keeps its exclusions under the file's digest.
    voices = [{"name": name, "digest": voice._data.digest} for name, voice in service.voices.items()]
    return HTMLResponse(page({"voices": voices}))


async def explanation(service: Service, request: Request) -> Response:
    fields = await read_json(request)
    text, voice = (
        service.text(fields, "text"),
        service.voices.named(field(fields, "voice", str, DEFAULT_VOICE), "voice"),
    )
    options = (
        _KINDS["phones"] if service.voices.takes_phones(voice) else choice(fields, "kind", _KINDS, "text")
    )
    options = replace(
        options,
        method=choice(fields, "method", {method: method for method in CHOICES["method"]}, Options.method),
        rate=field(fields, "rate", float, 1.0),
        pitch=field(fields, "pitch", float, 1.0),
    )
    units, recordings = field(fields, "units", list, []), field(fields, "recordings", list, [])
    if any(type(unit) is not int for unit in units) or any(type(name) is not str for name in recordings):
        raise Refusal(400, "units must be numbers, and recordings names")
    if len(units) + len(recordings) > _MOST_EXCLUDED:
        raise Refusal(400, f"no more than {_MOST_EXCLUDED:,} units and recordings can be excluded here")
    return Spoken(service, partial(_explaining, voice, text, options, units, recordings), "application/json")


def _explaining(
    voice: str, text: str, options: Options, units: list[int], recordings: list[str], voices: Voices
) -> Steps:
    yield json.dumps(explain(voices[voice], text, options, units, recordings)).encode()
