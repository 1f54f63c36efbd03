"""A user's acceptor of written text as graphs of spoken words, without listing all of its paths.

The normaliser reads strings, and a token's reading depends on its neighbours ("May 5"). So paths are followed
whole while they are few. When they multiply they are cut into phrases, between plain words if possible.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

import pywrapfst

from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import SentenceType, Strength
from wfst_tts.text.graphs import Edge, best_edges, final_state, lightest_labels, trimmed
from wfst_tts.text.lattices.acceptors import token_graph
from wfst_tts.text.lattices.phraser import Phraser
from wfst_tts.text.lattices.sentence_cutter import cuts
from wfst_tts.text.lattices.slot_builder import SlotBuilder
from wfst_tts.text.lattices.slots import Slot, add_slot, word_graph
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.pronunciation.expansion import Item, MarkedWord, WordGraph
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.prosody.tunes import PAUSES, Tunes
from wfst_tts.text.spans import Break, Span, SpokenSentence
from wfst_tts.text.ssml.bold import PlainBlock

FEW_PATHS = 32  # above this, paths are cut between plain words
MANY_PATHS = 256  # above this, wherever they branch again
MAX_TOKENS = 30_000  # in all the phrases of a sentence

TokenGraph = Sequence[Edge[str]]

_QUESTIONS = SentenceType.QUESTION, SentenceType.OPEN_QUESTION


@dataclass(frozen=True)
class AcceptorReader:
    """One pass over an acceptor, with the stages of text analysis that it needs."""

    builder: SlotBuilder
    normalizer: Normalizer
    pronouncer: Pronouncer
    phraser: Phraser
    tunes: Tunes

    def word_graphs(self, fst: pywrapfst.Fst) -> Iterator[tuple[WordGraph, SentenceType]]:
        """A graph for each sentence that all paths end together, and the type of its lightest path."""
        whole = token_graph(fst, as_text=True)
        for tokens, sentence_type in _sentences(whole, self.normalizer, self.phraser):
            end, (into, _) = final_state(tokens), best_edges(tokens)
            phrases = _phrases(tokens, self.pronouncer)
            graphs = []
            for source, target, text, _ in phrases:
                before = lightest_labels(source, into, forwards=False)
                slots = self._slots(text, before, sentence_type if target == end else None)
                graphs.append(word_graph(self.phraser.phrased(slots)))
            graph = _substituted(phrases, graphs)
            if any(isinstance(edge.label, MarkedWord) for edge in graph):
                yield graph, sentence_type

    def _slots(self, text: str, before: Iterable[str], ending: SentenceType | None) -> list[Slot]:
        """The slots of a phrase, which follows the tokens `before` it, nearest first.

        It ends in a pause only at its own punctuation or at the sentence's `ending`.
        """
        slots: list[Slot] = []
        last_type = ending
        for sentence, sentence_type in self.builder.sentences([PlainBlock(text, end=None)]):
            last_type, pause = sentence_type, sentence[-1].pause
            if sentence_type in _QUESTIONS and not slots and pause and pause.strength:
                last_type = self._question_type(before, text) or sentence_type
                sentence[-1] = Slot.of(self.tunes.pause(pause.strength, last_type))
            for slot in sentence:
                add_slot(slots, slot)
        if ending is SentenceType.UNFINISHED:
            if not (slots and slots[-1].pause):
                slots.append(Slot.of(self.tunes.pause(Strength.WEAK)))
        elif ending is not None and last_type is not None:
            add_slot(slots, Slot.of(self.tunes.pause(Strength.SENTENCE, last_type)))
        return slots

    def _question_type(self, before: Iterable[str], text: str) -> SentenceType | None:
        """The type of the question that ends in `text`, if it may have opened in the tokens before."""
        opening = " ".join(list(before)[::-1])
        sentences = self.normalizer.sentences(f"{opening} {text}") if opening else ()
        later = (each.sentence_type for each in sentences if each.parts[-1].start > len(opening))
        return next((sentence_type for sentence_type in later if sentence_type in _QUESTIONS), None)


def _sentences(
    tokens: TokenGraph, normalizer: Normalizer, phraser: Phraser
) -> Iterator[tuple[TokenGraph, SentenceType]]:
    end = final_state(tokens)
    _, onward = best_edges(tokens)
    best = [onward[0]]
    while best[-1].target != end:
        best.append(onward[best[-1].target])
    offsets = accumulate(len(edge.label) + 1 for edge in best)
    state_at = {
        at: edge.target for end_at, edge in zip(offsets, best, strict=True) for at in (end_at - 1, end_at)
    }
    reaches = accumulate((edge.target for edge in tokens), max)
    shared = {edge.source for edge, reach in zip(tokens[1:], reaches, strict=False) if reach == edge.source}
    ends = list(_ends(normalizer.sentences(" ".join(edge.label for edge in best)), phraser))
    sentence_types = {end: ends[-1][1] if ends else SentenceType.STATEMENT}
    for offset, sentence_type in ends[:-1]:
        if (state := state_at.get(offset, 0)) in shared:
            sentence_types[state] = sentence_type
    start = 0
    piece: list[Edge[str]] = []
    for source, leaving in groupby(tokens, key=lambda edge: edge.source):
        if source in sentence_types:
            yield piece, sentence_types[source]
            start, piece = source, []
        piece += (edge._replace(source=source - start, target=edge.target - start) for edge in leaving)
    yield piece, sentence_types[end]


def _ends(sentences: Iterable[SpokenSentence], phraser: Phraser) -> Iterator[tuple[int, SentenceType]]:
    """Where in the text each sentence ends, and each piece that a long one is cut into."""
    parts: list[Span | Break] = []
    for sentence in sentences:
        parts += sentence.parts
        if sentence.sentence_type is not SentenceType.UNFINISHED:
            slots = [
                Slot.of(*(MarkedWord(word.text) for word in part.readings[0].words))
                if isinstance(part, Span)
                else Slot.of(PAUSES[part.strength])
                for part in parts
            ]
            yield from ((parts[cut - 1].end, SentenceType.UNFINISHED) for cut in cuts(slots, phraser))
            yield parts[-1].end, sentence.sentence_type
            parts = []


def _phrases(tokens: TokenGraph, pronouncer: Pronouncer) -> list[Edge[str]]:
    """The same paths, on edges of as many tokens as the limits allow."""

    def is_plain(token: str) -> bool:
        return token.isalpha() and token[1:] == token[1:].lower() and token not in pronouncer.homographs

    end = final_state(tokens)
    arriving: list[list[Edge[tuple[str, ...]]]] = [[Edge(0, 0, ())], *([] for _ in range(end))]
    phrases: list[Edge[tuple[str, ...]]] = []
    size = 0
    for state, group in groupby(tokens, key=lambda edge: edge.source):
        leaving, paths = list(group), arriving[state]
        count = len(paths) * len(leaving)
        beside = [*(token for path in paths for token in path.label[-1:]), *(edge.label for edge in leaving)]
        multiplies = count > MANY_PATHS and count > len(paths) + len(leaving)
        if state and (multiplies or (count > FEW_PATHS and all(map(is_plain, beside)))):
            phrases += paths
            size += sum(len(path.label) for path in paths)
            paths = [Edge(state, state, ())]
        for edge in leaving:
            arriving[edge.target] += (
                Edge(path.source, edge.target, (*path.label, edge.label), path.weight + edge.weight)
                for path in paths
            )
        arriving[state] = []
        if (
            size + max(sum(len(p.label) for p in arriving[t]) for t in {e.target for e in leaving})
            > MAX_TOKENS
        ):
            raise TextError(
                f"a sentence of the acceptor needs over {MAX_TOKENS:,} words to list its phrases; "
                "prune it, or split it into sentences"
            )
    return [Edge(s, t, " ".join(filter(None, words)), w) for s, t, words, w in (*phrases, *arriving[end])]


def _substituted(phrases: Sequence[Edge[str]], graphs: Sequence[WordGraph]) -> WordGraph:
    """Each phrase replaced by its graph, whose inner states are numbered just above the phrase's source."""
    room = 1 + sum(map(final_state, graphs))
    edges: list[Edge[Item | None]] = []
    used = 0
    for phrase, graph in zip(phrases, graphs, strict=True):
        graph = graph or [Edge(0, 1, None)]
        last = final_state(graph)
        inner = phrase.source * room + used
        states = [phrase.source * room, *range(inner + 1, inner + last), phrase.target * room]
        for source, target, item, weight in graph:
            edges.append(Edge(states[source], states[target], item, weight + phrase.weight * (source == 0)))
        used += last
    return trimmed(edges, max(phrase.target for phrase in phrases) * room)
