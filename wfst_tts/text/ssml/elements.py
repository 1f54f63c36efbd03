"""SSML 1.1 (W3C, 2010), with the idioms of Polly, Azure and Google, as blocks of text with their markup."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from wfst_tts.linguistic.lattice import Strength, Style
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.ssml import prosody
from wfst_tts.text.ssml.alphabets import TO_IPA
from wfst_tts.text.ssml.block_writer import BlockWriter, Parting, one_word
from wfst_tts.text.ssml.blocks import Block
from wfst_tts.text.ssml.parser import Parser
from wfst_tts.text.ssml.roles import phones_in_role
from wfst_tts.text.ssml.say_as import say_as
from wfst_tts.text.ssml.silences import LONGEST_SILENCE, SILENCES, add_silences
from wfst_tts.text.ssml.traced_text import Traced

MAX_DEPTH = 64
BLEEP = "****"  # stands for an expletive, in timings and subtitles
BLEEP_PHONES = range(4, 13)  # how many vowels' time it takes: one for two letters

_BLOCKS = {"p": Strength.PARAGRAPH, "s": Strength.SENTENCE}
_READ_WHOLE = {"say-as": "interpret-as", "sub": "alias", "phoneme": "ph"}  # and the attribute each needs
_MARKS = {"mark": "name", "bookmark": "mark"}
_UNSPOKEN = ("meta", "metadata", "desc", "annotation", "annotation-xml")
_TOKENS = ("token", "w")
_TRANSPARENT = ("speak", "lang", *_TOKENS)
_INSIDE_WORDS = ("prosody", "emphasis", *_READ_WHOLE, *_UNSPOKEN)
_NEVER_FETCHED = ("audio", "lexicon", "backgroundaudio")
_NAME_ALPHABETS = ("arpabet", "x-arpabet", "cmu", "x-cmu", "cmu-arpabet")
_AZURE = re.compile(r"""<mstts:|xmlns:mstts|\bname *= *["'](?:Microsoft Server|[\w:-]{1,80}Neural["'])""")


class VoiceAnalysis(Protocol):
    """What reads the text of one voice."""

    normalizer: Normalizer
    pronouncer: Pronouncer


Voices = Mapping[str, Callable[[], VoiceAnalysis]]


def parse_ssml(ssml: str, own: VoiceAnalysis, voices: Voices) -> list[Block]:
    """The blocks of a document, or of a fragment without <speak>. <voice> may name one of the `voices`."""
    return _Reader(ssml, own, voices).read()


@dataclass
class _Element:
    name: str
    style: Style
    analysis: VoiceAnalysis
    voice: str | None = None
    language: str = ""
    content: list[Traced] | None = None  # collects the text of an element that is read whole, or not at all
    attributes: dict[str, str] = field(default_factory=dict)
    start: int = 0  # in the source
    written: tuple[int, int] = (0, 0)  # how many blocks, and parts of the next, came before it
    silences: dict[str, float] = field(default_factory=dict)


class _Reader:
    def __init__(self, ssml: str, own: VoiceAnalysis, voices: Voices) -> None:
        self._parser, self._writer = Parser(ssml), BlockWriter()
        self._warn = self._parser.warn
        self._voices = voices
        self._azure = bool(_AZURE.search(ssml))
        self._open = [_Element("", Style(), own)]
        self._just_closed = False

    def read(self) -> list[Block]:
        self._parser.parse(self._start, self._end, self._text)
        self._end_voice(self._open[0])
        return self._writer.blocks

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > MAX_DEPTH:
            raise ValueError(f"elements are nested more than {MAX_DEPTH} deep")
        parent, name, writer = self._open[-1], tag.rpartition(":")[2].lower(), self._writer
        language = attributes.get("xml:lang", parent.language)
        element = _Element(
            name, parent.style, parent.analysis, parent.voice, language, parent.content, attributes
        )
        self._open.append(element)
        if name in _UNSPOKEN:
            element.content = []
        elif name in _MARKS:
            writer.mark(_required(element, _MARKS[name]))
        elif parent.content is not None:
            if all(outer.name not in _UNSPOKEN for outer in self._open):
                self._warn(f"<{tag}> is ignored inside an element that holds only text")
            element.name = ""
        elif name in _READ_WHOLE:
            _required(element, _READ_WHOLE[name])
            element.content = []
        elif name in _BLOCKS:
            writer.end_block(_BLOCKS[name] if writer.length else Strength.SENTENCE, parent.voice)
        elif name == "break":
            writer.pause(prosody.break_seconds(attributes), self._parser.offset)
        elif name in ("prosody", "emphasis"):
            writer.style = element.style = self._style(element)
        elif name == "voice":
            self._choose_voice(element)
            if self._azure or element.voice != parent.voice:
                writer.end_block(Strength.SENTENCE, parent.voice)
        elif tag == "mstts:silence":
            self._silence({key.lower(): value.strip().lower() for key, value in attributes.items()})
        elif name in _NEVER_FETCHED:
            self._warn(f"<{tag}> refers to something outside the text, which is never fetched")
        elif name not in _TRANSPARENT:
            self._warn(f"<{tag}> is not supported; its text is spoken as it is")
        element.start, element.written = self._parser.offset, (len(writer.blocks), len(writer.parts))
        self._pass_tag(element, closing=False)

    def _end(self) -> None:
        element, parent = self._open[-1], self._open[-2]
        if element.name in _READ_WHOLE:
            self._read_whole(element, Traced.joined(element.content or ()).collapsed().stripped())
        elif element.name in _BLOCKS:
            self._writer.end_block(_BLOCKS[element.name], element.voice)
        elif element.name in _TOKENS and "role" in element.attributes:
            self._take_role(element)
        elif element.name == "voice" and (self._azure or element.voice != parent.voice):
            self._end_voice(element)
        self._open.pop()
        self._writer.style = parent.style
        self._pass_tag(element, closing=True)

    def _text(self, text: Traced) -> None:
        element, self._just_closed = self._open[-1], False
        if element.content is not None:
            element.content.append(text)
            return
        self._writer.text(text, element.analysis.pronouncer)
        pack = element.analysis.normalizer.pack
        is_foreign = element.language and _language(element.language) != _language(pack.locale)
        if is_foreign and "locale" in pack.manifest and text.text.strip():
            self._warn(f"text in {element.language[:40]!r} is read as {pack.locale}, the voice's language")

    def _pass_tag(self, element: _Element, closing: bool) -> None:
        """Two elements that touch hold separate words, whatever they are."""
        if element.name and element.name not in (*_MARKS, *_UNSPOKEN):
            is_soft = element.name in _INSIDE_WORDS and (closing or not self._just_closed)
            self._writer.parting = max(self._writer.parting, Parting.SOFT if is_soft else Parting.HARD)
            self._just_closed = closing

    def _choose_voice(self, element: _Element) -> None:
        attributes, voices = element.attributes, self._voices
        name = attributes.get("name", "").strip()
        language = attributes.get("language") or attributes.get("languages") or attributes.get("xml:lang")
        folded = {key.casefold(): key for key in voices}
        named = (each if each in voices else folded.get(each.casefold()) for each in (name, *name.split()))
        chosen = next(filter(None, named), None)
        if name and not chosen:
            others = f"the voices are {', '.join(voices)}" if voices else "only one is loaded"
            self._warn(f"there is no voice {name[:40]!r}; {others}")
        elif not name and (asked := sorted(attributes.keys() & {"gender", "age", "variant"})):
            self._warn(f"<voice> is chosen by its name or language, so its {asked[0]} is ignored")
        if language and not chosen:
            element.language, wanted = language, _language(language)
            if wanted != _language(element.analysis.normalizer.pack.locale):
                speakers = (
                    key for key in voices if _language(voices[key]().normalizer.pack.locale) == wanted
                )
                chosen = next(speakers, None)
        if chosen:
            element.analysis, element.language = voices[chosen](), ""
            element.voice = None if element.analysis is self._open[0].analysis else chosen

    def _end_voice(self, element: _Element) -> None:
        self._writer.end_block(Strength.SENTENCE, element.voice)
        if element.silences:
            blocks = [
                block for block in self._writer.blocks[element.written[0] :] if block.voice == element.voice
            ]
            add_silences(blocks, element.silences, element.analysis.normalizer)

    def _silence(self, attributes: dict[str, str]) -> None:
        if attributes.get("type") not in SILENCES or "value" not in attributes:
            raise ValueError(f"<mstts:silence> needs a value, and a type from {', '.join(SILENCES)}")
        voice = next((each for each in reversed(self._open) if each.name == "voice"), self._open[0])
        voice.silences[attributes["type"]] = min(prosody.seconds(attributes["value"]), LONGEST_SILENCE)

    def _style(self, element: _Element) -> Style:
        style = element.style
        if element.name == "emphasis":
            level = element.attributes.get("level", "moderate").strip().lower()
            style = prosody.with_emphasis(style, level)
        else:
            style = prosody.with_prosody(style, element.attributes, self._azure)
            for name in sorted(element.attributes.keys() - {"rate", "pitch", "volume"}):
                self._warn(f"the {name} of <prosody> is not supported, and is ignored")
        if prosody.within_limits(style) != style:
            self._warn(f"<{element.name}> asks for more than can be spoken; the nearest value is used")
        return prosody.within_limits(style)

    def _take_role(self, element: _Element) -> None:
        writer, role = self._writer, element.attributes["role"]
        blocks, parts = element.written
        text = "".join(part.text for part in writer.parts[parts:]) if blocks == len(writer.blocks) else ""
        start, word = writer.length - len(text.lstrip()), text.strip()
        if not word or (writer.block.given and writer.block.given[-1].end > start):
            return
        if phones := phones_in_role(element.analysis.pronouncer, word, role):
            writer.decide(start, start + len(word), one_word(word), phones)
        elif phones is None:
            self._warn(f"{word[:40]!r} has no reading for the role {role[:40]!r}, so it is read as usual")

    def _read_whole(self, element: _Element, content: Traced) -> None:
        attributes, text, writer = element.attributes, content.text, self._writer
        place = (content.starts[0], content.ends[-1]) if text else (element.start, self._parser.offset)
        if element.name == "sub":
            writer.append(Traced.replacing(attributes["alias"], *place), shown=text or None)
        elif element.name == "say-as":
            if text:
                self._say_as(element, content)
        elif phones := self._phones(element, text):
            content = content if text else Traced.replacing(attributes["ph"].strip(), *place)
            writer.give(content, one_word(content.text), phones)
        else:
            writer.append(content)

    def _say_as(self, element: _Element, content: Traced) -> None:
        text, kind, writer = content.text, element.attributes["interpret-as"].strip(), self._writer
        if readings := say_as(element.analysis.normalizer, text, element.attributes):
            writer.give(content, readings)
        elif kind.lower() in ("expletive", "bleep"):
            pronouncer = element.analysis.pronouncer
            count = min(max(len(text) // 2, BLEEP_PHONES[0]), BLEEP_PHONES[-1])
            vowel = min(pronouncer.table.vowels or pronouncer.table.phones.features)
            writer.style = replace(element.style, bleep=True)
            writer.give(content, one_word(BLEEP), pronouncer.completed((vowel,) * count), shown=BLEEP)
        elif kind.lower() in ("name", "interjection"):  # words, even in capitals
            is_shouted = text.isupper() and len(text.title()) == len(text)
            writer.append(replace(content, text=text.title()) if is_shouted else content)
        else:
            format = f" in the format {given[:40]!r}" if (given := element.attributes.get("format")) else ""
            self._warn(
                f"<say-as> cannot read {text[:40]!r} as {kind!r}{format}, so it is read as ordinary text"
            )
            writer.append(content)

    def _phones(self, element: _Element, text: str) -> Phones:
        """No phones, and a warning, if they are another language's and there is `text` to say instead."""
        pronouncer, written = element.analysis.pronouncer, element.attributes["ph"]
        table, alphabet = pronouncer.table, element.attributes.get("alphabet", "").strip().lower()
        if not alphabet or alphabet in _NAME_ALPHABETS:
            return pronouncer.completed(table.parse_names(written) if alphabet else table.parse(written))
        try:
            if alphabet not in TO_IPA:
                raise ValueError(
                    f"the alphabet is ipa, x-sampa, sapi, ups or x-arpabet, not {alphabet[:40]!r}"
                )
            return pronouncer.completed(table.parse_ipa(TO_IPA[alphabet](written)))
        except ValueError as error:
            if not text or not written.strip():
                raise
            self._warn(f"<phoneme> reads {text[:40]!r} as ordinary text: {error}")
            return ()


def _language(tag: str) -> str:
    return re.split("[-_: ]", tag.strip().lower())[0]


def _required(element: _Element, attribute: str) -> str:
    if attribute not in element.attributes:
        raise ValueError(f'<{element.name}> needs the attribute {attribute}="..."')
    return element.attributes[attribute]
