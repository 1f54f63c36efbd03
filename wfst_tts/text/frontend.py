"""Text, SSML and acceptors of text, as the lattices of pronounced words that the unit search takes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path

import pywrapfst

from wfst_tts.linguistic.lattice import Arc, Sentence, SentenceType, Strength
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.text.graphs import merged
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.lattices.emphasis import with_focus
from wfst_tts.text.lattices.phraser import Phraser
from wfst_tts.text.lattices.sentence_cutter import cuts
from wfst_tts.text.lattices.slot_builder import SlotBuilder, Worded, settled
from wfst_tts.text.lattices.slots import Slot, add_slot, with_tunes, word_graph
from wfst_tts.text.normalizer import Grammar, Normalizer
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.expansion import WordGraph, pronounced
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.prosody.accents import with_prominence
from wfst_tts.text.prosody.regression import Regression
from wfst_tts.text.prosody.tunes import Tunes
from wfst_tts.text.ssml.blocks import Block, by_voice
from wfst_tts.text.ssml.bold import PlainBlock


class FrontEnd:
    """Text analysis for one language.

    `pack` is a bundled pack's name or a pack's folder. `lexicons` hold the user's own pronunciations, and
    `grammars` the user's own text-to-text rules; both win over the pack's.
    """

    def __init__(
        self,
        pack: Pack | str | PathLike[str] | None = "en",
        lexicons: Sequence[str | PathLike[str]] = (),
        grammars: Sequence[Grammar] = (),
    ) -> None:
        self.pack = Pack.load(pack)
        paths = [lexicons] if isinstance(lexicons, str | PathLike) else lexicons
        self.pronouncer = Pronouncer(self.pack, [Path(path) for path in paths])
        self.normalizer = Normalizer(self.pack, grammars)
        self.phones: PhoneSet = self.pronouncer.table.phones
        self._accents = Regression.of(self.pack, "accents")
        self._tunes = Tunes(self.pack)
        self._phraser = Phraser(self.pack, self.pronouncer, self._tunes)

    def sentences(self, text: str | Iterable[str], ssml: bool = False) -> Iterator[Sentence]:
        """Each sentence, analysed when it is asked for, with the alternatives that a listener would accept.

        The text may come in pieces, which are drawn only as they are needed; those of SSML, all at once.
        Words that the pack cannot read give a SpeechWarning, or a TextError if there are no others.
        """
        if ssml:
            return (sentence for _, sentence in self.voiced_sentences(text, {}))
        builder = SlotBuilder(self.normalizer, self.pronouncer, self._tunes)
        return self._phrased(builder.sentences(self._plain(text)), builder)

    def voiced_sentences(
        self,
        ssml: str | Iterable[str],
        voices: Mapping[str, Callable[[], "FrontEnd"]],
        first: int | None = None,
    ) -> Iterator[tuple[str | None, Sentence]]:
        """The sentences of SSML, each with the name of the one of `voices` that says it, if another does.

        A first sentence of more than `first` words is cut, as any very long one is.
        """
        from wfst_tts.text.ssml.elements import parse_ssml

        parts = by_voice(parse_ssml(ssml if isinstance(ssml, str) else "".join(ssml), self, voices))
        for voice, blocks in parts:
            own = self if voice is None else voices[voice]()
            builder = SlotBuilder(own.normalizer, own.pronouncer, own._tunes, whole=len(parts) == 1)
            for sentence in own._phrased(settled(builder.sentences(blocks)), builder, first):
                yield voice, sentence

    def _plain(self, text: str | Iterable[str]) -> Iterator[Block]:
        block = PlainBlock(text)
        block.given = self.normalizer.lone_character(block.text)
        yield block

    def _phrased(
        self, sentences: Iterable[Worded], builder: SlotBuilder, first: int | None = None
    ) -> Iterator[Sentence]:
        phraser = self._phraser
        rest: list[Slot] = []
        for slots, sentence_type in sentences:
            builder.report(finished=False)
            rest, start = rest + slots, 0
            finished = sentence_type is not SentenceType.UNFINISHED and not rest[-1].words
            for cut in cuts(rest, phraser, finished, first):
                piece, start = rest[start:cut], cut
                if not piece[-1].pause:
                    piece.append(Slot.of(phraser.pause(phraser.log_odds(rest, cut))))
                yield self._from_slots(phraser.phrased(piece), SentenceType.UNFINISHED)
            rest, first = rest[start:], None
            if finished:
                yield self._from_slots(phraser.phrased(rest), sentence_type)
                rest = []
        if rest:
            end = Slot.of(self._tunes.pause(Strength.SENTENCE, SentenceType.STATEMENT))
            yield self._from_slots(phraser.phrased([*rest, end]), SentenceType.STATEMENT)
        builder.report(finished=True)

    def transcript(self, text: str) -> Sentence:
        """All of `text` as one lattice for the aligner, with every pronunciation that a speaker might use."""
        builder = SlotBuilder(self.normalizer, self.pronouncer, self._tunes)
        slots: list[Slot] = []
        last_type = SentenceType.STATEMENT
        for sentence, sentence_type in builder.sentences([Block(IncomingText(text))]):
            last_type = sentence_type
            for slot in sentence:
                add_slot(slots, slot)
        builder.report(finished=True, symbols=False)  # the aligner finds whether the speaker read them
        return self._from_slots(slots, last_type, every=True)

    def acceptor(self, fst: pywrapfst.Fst) -> Iterator[Sentence]:
        """The sentences of an acyclic acceptor of text, with all of its wordings at their weights.

        Its labels are bytes, code points, or words in its symbol table.
        """
        from wfst_tts.text.lattices.words import AcceptorReader

        builder = SlotBuilder(self.normalizer, self.pronouncer, self._tunes)
        reader = AcceptorReader(builder, self.normalizer, self.pronouncer, self._phraser, self._tunes)
        for graph, sentence_type in reader.word_graphs(fst):
            builder.report(finished=False)
            yield self._from_graph(graph, sentence_type, merge=True)
        builder.report(finished=True)

    def _from_slots(
        self, slots: Sequence[Slot], sentence_type: SentenceType, every: bool = False
    ) -> Sentence:
        slots = with_tunes(with_focus(slots, self.pronouncer.classes), self._tunes.weak)
        # A break of no length has done its work in replacing a pause, unless it ends the sentence.
        inner = [
            Slot.of()._replace(marks=s.marks) if s.pause and not s.pause.seconds else s for s in slots[:-1]
        ]
        has_wordings = any(len(slot.choices) > 1 and slot.words for slot in slots)
        return self._from_graph(word_graph([*inner, *slots[-1:]]), sentence_type, has_wordings, every)

    def _from_graph(
        self, graph: WordGraph, sentence_type: SentenceType, merge: bool, every: bool = False
    ) -> Sentence:
        edges = pronounced(graph, self.pronouncer, every)
        edges = merged(edges) if merge else edges
        if self._accents:
            edges = with_prominence(edges, self._accents, self.pronouncer.classes)
        return Sentence(tuple(Arc(*edge) for edge in edges), sentence_type)
