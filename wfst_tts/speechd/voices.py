"""The voices that the module offers, and which of them says a message."""

import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wfst_tts.api import Voice
from wfst_tts.errors import Error, TextError
from wfst_tts.speechd.messages import KEY, TEXT, Message
from wfst_tts.speechd.sounds import sounds
from wfst_tts.text.packs.pack import Pack, own_pack
from wfst_tts.voice.format.archive import open_file, reading, stored_language
from wfst_tts.voice.names import BUNDLED, find_voice, named_voices

_REHEARSALS = (KEY, "control_a"), (TEXT, "<speak>A, b <mark name='c'/>12.5? $3 at 4:05.</speak>")

logger = logging.getLogger("wfst_tts")


class OfferedVoice(NamedTuple):
    name: str
    path: Path | None
    locale: str  # as "en-US"


class OfferedVoices:
    """The `default` voice and the user's named ones, each loaded when it is first needed.

    `pack` is the default voice's. `lexicons` and `grammars` go to every voice of its language.
    """

    def __init__(
        self, default: Path | None, pack: str | None, lexicons: Sequence[Path], grammars: Sequence[Path]
    ) -> None:
        self._default, self._pack, self._lexicons, self._grammars = default, pack, lexicons, grammars
        self._bundled = OfferedVoice(BUNDLED, None, _locale(None, None))
        self._offered = [self._bundled]
        self._loaded: dict[OfferedVoice, Voice] = {}

    def listed(self) -> list[OfferedVoice]:
        """Those that can read text, as the folder has them now. The default comes first."""
        named: dict[str, Path | None] = {}
        offered: dict[str, OfferedVoice] = {}
        try:
            named = named_voices()
            default = self._described_default()
            offered[default.name] = default
        except Error as error:
            logger.error("%s", error)
        for name, path in {BUNDLED: None, **named}.items():
            with suppress(Error):
                offered.setdefault(name, OfferedVoice(name, path, _locale(path, None)))
        self._offered = list(offered.values()) or [self._bundled]
        return self._offered

    def check(self) -> None:
        """Raise the error that the default voice would meet, and fill the cache for it."""
        self._offered = [self._described_default()]
        self._load(self._offered[0])

    def chosen(self, name: str = "", language: str = "") -> Voice:
        """The voice of this name, or else the first of this language, or else the default.

        If it cannot be loaded, the bundled voice takes its place: a screen reader must not fall silent.
        """
        offered = self._offered
        named = (voice for voice in offered if voice.name.casefold() == name.casefold())
        speakers = (voice for voice in offered if _language(voice.locale) == _language(language))
        choice = next(named, None) or next(speakers, offered[0])
        if choice not in self._loaded:
            try:
                self._loaded[choice] = self._load(choice)
            except Error as error:
                logger.error("%s; the bundled voice speaks instead", error)
                self._loaded[choice] = _rehearsed(Voice.load())
        return self._loaded[choice]

    def _described_default(self) -> OfferedVoice:
        path = find_voice(self._default)
        return OfferedVoice(path.stem if path else BUNDLED, path, _locale(path, self._pack))

    def _load(self, voice: OfferedVoice) -> Voice:
        default = self._offered[0]
        if _language(voice.locale) != _language(default.locale):
            return _rehearsed(Voice.load(voice.path))
        pack = self._pack if voice == default else None
        return _rehearsed(Voice.load(voice.path, pack=pack, lexicons=self._lexicons, grammars=self._grammars))


def _rehearsed(voice: Voice) -> Voice:
    voice._warm()
    for kind, text in _REHEARSALS:
        with suppress(TextError):
            list(sounds(Message.of(kind, text, {"rate": "20", "pitch": "20"}), voice))
    return voice


def _locale(path: Path | None, pack: str | None) -> str:
    """Found without loading the voice, for which the server would have to wait."""
    carried = None
    if path and not pack:
        with open_file(path) as file, reading(file, path) as archive:
            named, carried = stored_language(archive)
        pack = None if carried else own_pack(named)
    return (carried or Pack.load(pack).locale).replace("_", "-")


def _language(locale: str) -> str:
    return re.split("[-_.]", locale.lower())[0]
