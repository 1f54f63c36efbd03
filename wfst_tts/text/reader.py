"""Whatever a voice is given to say, as sentences: text, SSML, phones, or an acceptor of text or of phones."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from os import PathLike
from typing import TypeAlias

import pywrapfst

from wfst_tts.errors import GrammarError, OptionError, TextError
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.linguistic.phones import Language
from wfst_tts.options import Options
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.incoming import check_length, checked_pieces
from wfst_tts.text.packs.pack import own_pack
from wfst_tts.text.packs.parts import CarriedPack

Location = str | PathLike[str]
Text: TypeAlias = str | pywrapfst.Fst
TextOrPieces: TypeAlias = Text | Iterable[str]


class Reader:
    """Reads for a voice of one language. Phones need no front end, so it is loaded when text comes.

    `pack` wins over the pack that the voice has `carried`, and that over the one that its language names.
    `voice` is its name in messages.
    """

    def __init__(
        self,
        language: Language,
        pack: Location | None = None,
        lexicons: Sequence[Location] = (),
        grammars: Sequence[Location | pywrapfst.Fst] = (),
        carried: CarriedPack | None = None,
        voice: str = "the voice",
    ) -> None:
        self._language, self._phones = language, language.phones()
        self._carried, self._voice = carried, voice
        self.reads_text = pack is not None or carried is not None or language.pack is not None
        if pack is not None or lexicons or grammars:
            self.front_end = FrontEnd(pack, lexicons, grammars) if pack else self._own(lexicons, grammars)

    @cached_property
    def front_end(self) -> FrontEnd:
        return self._own((), ())

    def _own(self, lexicons: Sequence[Location], grammars: Sequence[Location | pywrapfst.Fst]) -> FrontEnd:
        if self._carried is None:
            return FrontEnd(own_pack(self._language.pack), lexicons, grammars)
        from wfst_tts.text.carried_pack import open_carried, unusable

        pack = open_carried(self._carried, self._voice)
        try:
            return FrontEnd(pack, lexicons, grammars)
        except GrammarError as error:
            if str(error).startswith(str(pack.folder)):  # and not one of the user's own files
                raise unusable(self._voice, error, pack.folder) from None
            raise

    def sentences(self, text: TextOrPieces, options: Options) -> Iterator[Sentence]:
        if not (isinstance(text, pywrapfst.Fst) or options.phones):
            text = _checked(text)
            return self.front_end.sentences(text, options.ssml)
        from wfst_tts.text.lattices.phones import is_phone_acceptor, phone_acceptor, phone_sentences

        phones = self._phones
        if not isinstance(text, pywrapfst.Fst):
            return phone_sentences("".join(_checked(text)), phones)
        if options.ssml:
            raise OptionError("SSML must be a string, not an acceptor")
        if options.phones or is_phone_acceptor(text, phones):
            return phone_acceptor(text, phones)
        return self.front_end.acceptor(text)

    def voiced_sentences(
        self, ssml: str | Iterable[str], readers: Mapping[str, "Reader"]
    ) -> Iterator[tuple[str | None, Sentence]]:
        """The sentences of SSML, each with the name of its reader if <voice> chose another."""
        voices = {
            name: partial(getattr, each, "front_end") for name, each in readers.items() if each.reads_text
        }
        return self.front_end.voiced_sentences(_checked(ssml), voices)


def _checked(text: object) -> str | Iterable[str]:
    if isinstance(text, str):
        check_length(len(text))
        return text
    if isinstance(text, Iterable) and not isinstance(text, bytes | bytearray):
        return checked_pieces(text)
    raise TextError(f"cannot speak a {type(text).__name__}; give a string, its pieces, or a pynini acceptor")
