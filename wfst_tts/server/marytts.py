"""MaryTTS's /process, and the lists that its clients ask for."""

import math
import re
from collections.abc import Iterable
from importlib import metadata
from urllib.parse import parse_qsl

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from wfst_tts.audio.formats import telephone_rate
from wfst_tts.options import LIMITS, Options
from wfst_tts.runtime.textfiles import decode
from wfst_tts.server.requests import Refusal, choice, read_body
from wfst_tts.server.responses import MEDIA_TYPES, Spoken
from wfst_tts.server.service import Service
from wfst_tts.server.speaking import Speaking
from wfst_tts.server.voices import Voices

_STOCK_VOICE = "cmu-slt-hsmm"  # MaryTTS comes with it, so its clients ask for it unless told otherwise
_LOWEST_FEMALE_F0 = 160
_FORMATS = {"WAVE": "wav", "AU": "au", "AIFF": "aiff", "MP3": "mp3", "Vorbis": "ogg"}
_FORMATS |= {format.upper(): format for format in ("ulaw", "alaw", "sln")}  # which MaryTTS lacks
# Each AUDIO value's format, and whether it is a whole file. AIFF cannot do without its length.
_AUDIO = {
    name + ending: (format, ending != "_STREAM" or format == "aiff")
    for name, format in _FORMATS.items()
    for ending in ("_FILE", "_STREAM", "")
}
# Each effect's parameter, and the value that MaryTTS takes when the effect is selected without it.
_EFFECTS = {"Volume": ("amount", 2.0), "Rate": ("durScale", 1.5), "F0Add": ("f0Add", 50.0)}


async def process(service: Service, request: Request) -> Response:
    fields = _form(request.scope["query_string"]) | _form(await read_body(request))
    text = service.text(fields, "INPUT_TEXT")
    ssml = choice(fields, "INPUT_TYPE", {"TEXT": False, "SSML": True}, "TEXT")
    choice(fields, "OUTPUT_TYPE", {"AUDIO": None}, "AUDIO")
    format, whole = choice(fields, "AUDIO", _AUDIO, "WAVE_FILE")
    voice = _voice(service.voices, fields.get("VOICE"), fields.get("LOCALE"))
    duration = _effect(fields, "Rate", 1.0)
    options = Options(
        ssml=ssml,
        sample_rate=telephone_rate(format),
        rate=_nearest("rate", 1 / duration if duration > 0 else math.inf),
        volume=_nearest("volume", _effect(fields, "Volume", 1.0)),
        pitch=_nearest("pitch", 1 + _effect(fields, "F0Add", 0.0) / service.voices.mean_f0(voice)),
    )
    media_type = "audio/x-wav" if format == "wav" else MEDIA_TYPES[format]
    return Spoken(service, Speaking(voice, text, options, format, whole), media_type)


async def voices(service: Service, _: Request) -> Response:
    loaded = service.voices
    return _lines(
        f"{name} {loaded.locale(name)} {_gender(loaded, name)} unitselection general" for name in loaded
    )


async def locales(service: Service, _: Request) -> Response:
    return _lines(dict.fromkeys(map(service.voices.locale, service.voices)))


async def version(_: Service, __: Request) -> Response:
    """In MaryTTS's own words, with the version of the interface where clients look for it."""
    return _lines([f"Mary TTS server 5.2 (impl. wfst-tts {metadata.version('wfst-tts')})"])


async def audio_formats(_: Service, __: Request) -> Response:
    return _lines(
        name for name, (_, whole) in _AUDIO.items() if name.endswith("_FILE" if whole else "_STREAM")
    )


async def audio_effects(_: Service, __: Request) -> Response:
    return _lines(f"{name} {parameter}:{value};" for name, (parameter, value) in _EFFECTS.items())


async def data_types(_: Service, __: Request) -> Response:
    return _lines(["TEXT INPUT", "SSML INPUT", "AUDIO OUTPUT"])


def _lines(lines: Iterable[str]) -> Response:
    return PlainTextResponse("".join(f"{line}\n" for line in lines))


def _form(data: bytes) -> dict[str, str]:
    """The fields that are not empty. Latin-1 keeps each byte, for `decode` to judge."""
    pairs = parse_qsl(data.decode("latin-1"), encoding="latin-1")
    return {name: decode(value.encode("latin-1"), name[:40]) for name, value in pairs}


def _effect(fields: dict[str, str], name: str, unselected: float) -> float:
    if fields.get(f"effect_{name}_selected") != "on":
        return unselected
    (parameter, default), key = _EFFECTS[name], f"effect_{name}_parameters"
    if not (given := fields.get(key, "").strip("; ")):
        return default
    if found := re.fullmatch(rf"{parameter} *[:=] *([-+]?(\d+(\.\d*)?|\.\d+))", given, re.IGNORECASE):
        return float(found[1])
    raise Refusal(400, f"{key} cannot be {given[:40]!r}; write it like {parameter}:{default};")


def _nearest(option: str, value: float) -> float:
    """MaryTTS brings an effect's value into its range, and does not refuse it."""
    least, most = LIMITS[option]
    return min(max(value, least), most)


def _voice(voices: Voices, name: str | None, locale: str | None) -> str:
    """The named voice, or else the first of the locale's language, and of the gender if that is the name."""
    if name is not None and (name in voices or name not in ("male", "female", _STOCK_VOICE)):
        return voices.named(name, "VOICE")
    names = list(voices) if locale is None else voices.speaking(locale)
    if name == _STOCK_VOICE:
        return names[0] if names else voices.first
    if not names:
        raise Refusal(400, f"no voice speaks the LOCALE {(locale or '')[:40]!r}; see /locales")
    for each in names:
        if name in (None, _gender(voices, each)):
            return each
    raise Refusal(400, f"there is no {name} voice; see /voices")


def _gender(voices: Voices, name: str) -> str:
    """The interface needs one, and F0 is all that a voice has to tell it by."""
    return "female" if voices.mean_f0(name) >= _LOWEST_FEMALE_F0 else "male"
