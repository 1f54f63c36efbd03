"""OpenAI's POST /v1/audio/speech, and the lists of models and voices that its clients ask for."""

import base64
import json
from functools import partial

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from wfst_tts.audio.formats import telephone_rate
from wfst_tts.options import LIMITS, Options
from wfst_tts.server.jobs import Job, Steps
from wfst_tts.server.requests import Refusal, choice, field, read_json
from wfst_tts.server.responses import MEDIA_TYPES, Spoken
from wfst_tts.server.service import Service
from wfst_tts.server.speaking import Speaking
from wfst_tts.server.voices import Voices

SAMPLE_RATE = 24_000  # which its clients assume of pcm
WHOLE_WAV_CHARACTERS = 1000  # about a minute of speech, which is made in under a second
_FORMATS = {"mp3": "mp3", "opus": "opus", "flac": "flac", "wav": "wav", "pcm": "raw"}
_FORMATS |= {format: format for format in ("ulaw", "alaw", "sln")}  # which OpenAI lacks
_STOCK_VOICES = {
    *("alloy", "ash", "ballad", "cedar", "coral", "echo", "fable"),
    *("marin", "nova", "onyx", "sage", "shimmer", "verse"),
}
_MODEL = {"id": "tts-1", "object": "model", "created": 0, "owned_by": "wfst-tts"}


async def speech(service: Service, request: Request) -> Response:
    fields = await read_json(request)
    text = service.text(fields, "input")
    if isinstance(fields.get("voice"), dict):
        fields["voice"] = fields["voice"].get("id")
    voice = _voice(service.voices, field(fields, "voice", str))
    format = choice(fields, "response_format", _FORMATS, "mp3")
    as_events = choice(fields, "stream_format", {"audio": False, "sse": True}, "audio")
    speed, (slowest, fastest) = field(fields, "speed", float, 1.0), LIMITS["rate"]
    if not slowest <= speed <= fastest:
        raise Refusal(400, f"speed must be from {slowest:g} to {fastest:g}", "speed")
    # Common readers cannot open FLAC that does not state its length, and believe what a WAV header says.
    whole = format == "flac" or (format == "wav" and not as_events and len(text) <= WHOLE_WAV_CHARACTERS)
    options = Options(rate=speed, sample_rate=telephone_rate(format) or SAMPLE_RATE)
    job = Speaking(voice, text, options, format, whole)
    if as_events:
        return Spoken(service, partial(_events, job), "text/event-stream")
    return Spoken(service, job, MEDIA_TYPES[format])


async def models(_: Service, __: Request) -> Response:
    return JSONResponse({"object": "list", "data": [_MODEL]})


async def model(_: Service, request: Request) -> Response:
    if request.path_params["model"] != _MODEL["id"]:
        raise Refusal(404, f"the only model is {_MODEL['id']}", "model")
    return JSONResponse(_MODEL)


async def audio_models(_: Service, __: Request) -> Response:
    """Open WebUI's own form of the list."""
    return JSONResponse({"models": [_MODEL]})


async def voices(service: Service, _: Request) -> Response:
    return JSONResponse({"voices": [{"id": name, "name": name} for name in service.voices]})


def _voice(voices: Voices, name: str) -> str:
    return voices.first if name in _STOCK_VOICES and name not in voices else voices.named(name, "voice")


def _events(job: Job, voices: Voices) -> Steps:
    def event(kind: str, **fields: object) -> bytes:
        return f"data: {json.dumps({'type': f'speech.audio.{kind}', **fields})}\n\n".encode()

    for piece in job(voices):
        assert isinstance(piece, bytes)
        yield piece and event("delta", audio=base64.b64encode(piece).decode())
    yield event("done", usage=dict.fromkeys(("input_tokens", "output_tokens", "total_tokens"), 0))
