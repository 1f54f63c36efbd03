"""OpenAI's POST /v1/audio/speech."""

import base64
import json
from collections.abc import Iterator

from starlette.requests import Request
from starlette.responses import Response

from wfst_tts.options import LIMITS, Options
from wfst_tts.server.requests import Refusal, choice, field, read_json
from wfst_tts.server.responses import MEDIA_TYPES, Spoken, audio
from wfst_tts.server.service import Service

SAMPLE_RATE = 24_000  # which its clients assume of pcm
_FORMATS = {"mp3": "mp3", "opus": "opus", "flac": "flac", "wav": "wav", "pcm": "raw"}


async def speech(service: Service, request: Request) -> Response:
    fields = await read_json(request)
    text = service.text(fields, "input")
    if isinstance(fields.get("voice"), dict):
        fields["voice"] = fields["voice"].get("id")
    voice = service.voice(field(fields, "voice", str), "voice")
    format = choice(fields, "response_format", _FORMATS, "mp3")
    as_events = choice(fields, "stream_format", {"audio": False, "sse": True}, "audio")
    speed, (slowest, fastest) = field(fields, "speed", float, 1.0), LIMITS["rate"]
    if not slowest <= speed <= fastest:
        raise Refusal(400, f"speed must be from {slowest:g} to {fastest:g}", "speed")
    options = Options(phones=not voice._reader.reads_text, rate=speed, sample_rate=SAMPLE_RATE)
    # Common readers cannot open FLAC that does not state its length.
    pieces = audio(voice, text, options, format, whole=format == "flac")
    if as_events:
        return Spoken(service, _events(pieces), "text/event-stream")
    return Spoken(service, pieces, MEDIA_TYPES[format])


def _events(pieces: Iterator[bytes]) -> Iterator[bytes]:
    def event(kind: str, **fields: object) -> bytes:
        return f"data: {json.dumps({'type': f'speech.audio.{kind}', **fields})}\n\n".encode()

    for piece in pieces:
        yield piece and event("delta", audio=base64.b64encode(piece).decode())
    yield event("done", usage=dict.fromkeys(("input_tokens", "output_tokens", "total_tokens"), 0))
