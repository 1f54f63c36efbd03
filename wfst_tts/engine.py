"""A voice together with the text analysis that feeds it: what every front speaks through."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pywrapfst

from wfst_tts.errors import OptionError, TextError
from wfst_tts.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.speech import Speech
from wfst_tts.streaming import Turn, chunks, passages
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.pack import own_pack
from wfst_tts.text.phone_input import is_phone_acceptor, phone_acceptor, phone_sentences
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.loading import open_voice

Location = str | PathLike[str]
Text: TypeAlias = str | pywrapfst.Fst

MOST_CHARACTERS = 50_000_000


class Engine:
    """Its arguments are those of `Voice.load`. Only one thread may use it at a time."""

    def __init__(
        self,
        path: Location | None = None,
        pack: Location | None = None,
        lexicons: Sequence[Location] = (),
        grammars: Sequence[Location | pywrapfst.Fst] = (),
    ) -> None:
        self.data = open_voice(None if path is None else Path(path))
        self.tables = self.data.tables
        self.reads_text = pack is not None or self.tables.language.pack is not None
        if pack is not None or lexicons or grammars:
            self.front_end = FrontEnd(pack or own_pack(self.tables.language.pack), lexicons, grammars)

    @cached_property
    def front_end(self) -> FrontEnd:
        return FrontEnd(own_pack(self.tables.language.pack))

    def warm(self) -> None:
        """Do now whatever the first texts would wait for, and find any damage."""
        audio = self.data.audio
        if isinstance(audio, DecodedAudio):
            audio.prepare()
        else:
            audio.verify()
        if self.reads_text:
            self.front_end.pronouncer.warm()

    def stream(self, text: Text, options: Options) -> Iterator[Speech]:
        spoken = (passages(self.data, turn, options) for turn in self.in_turn(text, options))
        return chunks(self.data, chain.from_iterable(spoken), options)

    def in_turn(self, text: Text, options: Options) -> Iterator[Turn]:
        """Each sentence, and whether to hurry its opening. An acceptor's choices are all made together."""
        for number, sentence in enumerate(self.sentences(text, options)):
            yield Turn(sentence, number == 0 and isinstance(text, str))

    def sentences(self, text: Text, options: Options) -> Iterator[Sentence]:
        phones = self.data.database.inventory.phones
        if isinstance(text, str):
            if len(text) > MOST_CHARACTERS:
                raise TextError(f"the text has more than {MOST_CHARACTERS:,} characters; speak it in parts")
            return (
                phone_sentences(text, phones)
                if options.phones
                else self.front_end.sentences(text, options.ssml)
            )
        if not isinstance(text, pywrapfst.Fst):
            raise TextError(f"cannot speak a {type(text).__name__}; give a string or a pynini acceptor")
        if options.ssml:
            raise OptionError("SSML must be a string, not an acceptor")
        if options.phones or is_phone_acceptor(text, phones):
            return phone_acceptor(text, phones)
        return self.front_end.acceptor(text)
