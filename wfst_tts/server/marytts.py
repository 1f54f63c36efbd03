"""MaryTTS's /process, /voices and /locales."""

from urllib.parse import parse_qsl

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from wfst_tts.api import Voice
from wfst_tts.options import Options
from wfst_tts.runtime.textfiles import decode
from wfst_tts.server.requests import Refusal, choice, read_body
from wfst_tts.server.responses import MEDIA_TYPES, Spoken, audio
from wfst_tts.server.service import Service

_UNKNOWN_LOCALE = "und"
_LOWEST_FEMALE_F0 = 160
_FORMATS = {"WAVE": "wav", "AU": "au", "AIFF": "aiff", "MP3": "mp3", "Vorbis": "ogg"}
# Each AUDIO value's format, and whether it is a whole file. AIFF cannot do without its length.
_AUDIO = {
    name + ending: (format, ending != "_STREAM" or format == "aiff")
    for name, format in _FORMATS.items()
    for ending in ("_FILE", "_STREAM", "")
}


async def process(service: Service, request: Request) -> Response:
    fields = _form(request.scope["query_string"]) | _form(await read_body(request))
    text = service.text(fields, "INPUT_TEXT")
    ssml = choice(fields, "INPUT_TYPE", {"TEXT": False, "SSML": True}, "TEXT")
    choice(fields, "OUTPUT_TYPE", {"AUDIO": None}, "AUDIO")
    format, whole = choice(fields, "AUDIO", _AUDIO, "WAVE_FILE")
    voice = _voice(service, fields.get("VOICE"), fields.get("LOCALE"))
    options = Options(ssml=ssml, phones=not voice._reader.reads_text)
    media_type = "audio/x-wav" if format == "wav" else MEDIA_TYPES[format]
    return Spoken(service, audio(voice, text, options, format, whole), media_type)


async def voices(service: Service, _: Request) -> Response:
    rows = (
        f"{name} {_locale(each)} {_gender(each)} unitselection general\n"
        for name, each in service.voices.items()
    )
    return PlainTextResponse("".join(rows))


async def locales(service: Service, _: Request) -> Response:
    return PlainTextResponse(
        "".join(f"{name}\n" for name in dict.fromkeys(map(_locale, service.voices.values())))
    )


def _form(data: bytes) -> dict[str, str]:
    """The fields that are not empty. Latin-1 keeps each byte, for `decode` to judge."""
    pairs = parse_qsl(data.decode("latin-1"), encoding="latin-1")
    return {name: decode(value.encode("latin-1"), name[:40]) for name, value in pairs}


def _voice(service: Service, name: str | None, locale: str | None) -> Voice:
    """The named voice, or else the first of the locale's language, and of the gender if that is the name."""
    if name is not None and (name in service.voices or name not in ("male", "female")):
        return service.voice(name, "VOICE")
    voices = list(service.voices.values())
    if locale is not None:
        voices = [voice for voice in voices if _language(_locale(voice)) == _language(locale)]
    if not voices:
        raise Refusal(400, f"no voice speaks the LOCALE {(locale or '')[:40]!r}; see /locales")
    for voice in voices:
        if name in (None, _gender(voice)):
            return voice
    raise Refusal(400, f"there is no {name} voice; see /voices")


def _locale(voice: Voice) -> str:
    return voice._reader.front_end.pack.locale if voice._reader.reads_text else _UNKNOWN_LOCALE


def _language(locale: str) -> str:
    return locale.replace("-", "_").partition("_")[0].lower()


def _gender(voice: Voice) -> str:
    """The interface needs one, and F0 is all that a voice has to tell it by."""
    return "female" if voice._data.tables.scale.mean_f0 >= _LOWEST_FEMALE_F0 else "male"
