"""Phone strings and phone acceptors as sentences. These need a phone set and no language pack."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import pywrapfst

from wfst_tts.errors import TextError
from wfst_tts.fst.symbols import DISAMBIGUATION, is_structure, is_wordless, non_words
from wfst_tts.linguistic.lattice import Arc, Pause, Sentence, SentenceType, Source, Token, Word
from wfst_tts.linguistic.phones import PAUSE, PhoneSet
from wfst_tts.text.graphs import Edge, final_state, trimmed
from wfst_tts.text.lattices.acceptors import token_graph, token_symbols

WORD_BOUNDARIES = ("#", "|")
INNER_PAUSE = Pause(0.2)
FINAL_PAUSE = Pause(0.35)
CUT_AT_PAUSE = 120  # phones, after which the next pause ends a sentence
CUT_AT_WORD = 240
CUT_ANYWHERE = 300
SHORT_PAUSE = "sp"  # HTK's, which may take no time, and so only parts words

# Kaldi marks a phone as its word's beginning, inside, end, or single phone.
_POSITIONED = re.compile(r"(.+)_([BIES])", re.IGNORECASE)


def phone_sentences(text: str, phones: PhoneSet) -> Iterator[Sentence]:
    """Sentences from space-separated phones, with "pau" for a pause and "#" or "|" between words."""
    tokens: list[Token] = []
    word: list[tuple[str, re.Match[str]]] = []
    count = 0
    for match in re.finditer(r"\||[^\s|]+", text):
        symbol, ends_word = _resolved(match[0], phones)
        if not symbol:
            continue
        is_phone = symbol != PAUSE and symbol not in WORD_BOUNDARIES
        limit = CUT_ANYWHERE if word else CUT_AT_PAUSE if _ends_in_pause(tokens) else CUT_AT_WORD
        if is_phone and count >= limit:
            yield Sentence.of([*tokens, *_as_word(word)], SentenceType.UNFINISHED)
            tokens, word, count = [], [], 0
        if is_phone:
            word.append((symbol, match))
            count += 1
            if not ends_word:
                continue
        tokens += _as_word(word)
        word = []
        if symbol == PAUSE and not _ends_in_pause(tokens):
            tokens.append(INNER_PAUSE)
    tokens += _as_word(word)
    if count:
        yield Sentence.of([*(tokens[:-1] if _ends_in_pause(tokens) else tokens), FINAL_PAUSE])


def is_phone_acceptor(fst: pywrapfst.Fst, phones: PhoneSet) -> bool:
    """Whether most of the machine's symbols are phones. One with a stray symbol then gets told of it."""
    symbols = token_symbols(fst)
    if symbols is None:
        return False
    table = {name for label, name in symbols if label}
    bare = (_without_position(name, phones)[0] for name in table - non_words(table))
    names = [name for name in bare if phones.resolve(name) or _non_phone(name) is None]
    return 2 * sum(phones.resolve(name) is not None for name in names) > len(names)


def phone_acceptor(fst: pywrapfst.Fst, phones: PhoneSet) -> Iterator[Sentence]:
    """The sentence of an acceptor with a symbol table of phones, or of space-separated phone strings."""
    graph = token_graph(fst)
    # A phone must know whether its word goes on, so each state is doubled: a phone follows, or a break does.
    edges: list[Edge[Token | None]] = [Edge(0, 1, None), Edge(0, 2, None)]
    for source, target, written, weight in graph:
        symbol, ends_word = _resolved(written, phones)
        before_phone, before_break = 2 * target + 1, 2 * target + 2
        if not symbol:
            edges.append(Edge(2 * source + 1, before_phone, None, weight))
            edges.append(Edge(2 * source + 2, before_break, None, weight))
        elif symbol == PAUSE or symbol in WORD_BOUNDARIES:
            pause = INNER_PAUSE if symbol == PAUSE else None
            edges += [Edge(2 * source + 2, state, pause, weight) for state in (before_phone, before_break)]
        else:
            word = Word(symbol, (symbol,), continues=not ends_word)
            edges.append(Edge(2 * source + 1, before_phone, word, weight))
            edges.append(Edge(2 * source + 1, before_break, Word(symbol, (symbol,)), weight))
    end = 2 * final_state(graph) + 3
    edges = trimmed([*edges, Edge(end - 1, end, FINAL_PAUSE)], end)
    yield Sentence(tuple(Arc(*edge) for edge in trimmed(_joined(edges), final_state(edges))))


def _resolved(written: str, phones: PhoneSet) -> tuple[str, bool]:
    """A phone, the pause, a word boundary or nothing; and whether its position says that a word ends."""
    bare, position = _without_position(written, phones)
    symbol = phones.resolve(bare) or _non_phone(bare)
    if symbol is not None:
        return symbol, position in ("E", "S")
    raise TextError(
        f"{written[:40]!r} is not a phone of this voice; separate phones with spaces, and use "
        f"{PAUSE}, {', '.join(WORD_BOUNDARIES)} or one of: {' '.join(sorted(phones.features))}"
    )


def _without_position(written: str, phones: PhoneSet) -> tuple[str, str]:
    positioned = None if phones.resolve(written) else _POSITIONED.fullmatch(written)
    return (positioned[1], positioned[2].upper()) if positioned else (written, "")


def _non_phone(name: str) -> str | None:
    """The pause, a word boundary or nothing, if the name stands for one of them."""
    if name.lower() == PAUSE or is_wordless(name):
        return PAUSE
    if name in WORD_BOUNDARIES or name.lower() == SHORT_PAUSE:
        return WORD_BOUNDARIES[0]
    return "" if not name or is_structure(name) or DISAMBIGUATION.fullmatch(name) else None


def _as_word(found: list[tuple[str, re.Match[str]]]) -> list[Token]:
    if not found:
        return []
    phones, matches = zip(*found, strict=True)
    start, end = matches[0].start(), matches[-1].end()
    return [Word(" ".join(phones), phones, source=Source(start, end, matches[0].string[start:end] + " "))]


def _ends_in_pause(tokens: list[Token]) -> bool:
    return bool(tokens) and isinstance(tokens[-1], Pause)


def _joined(edges: list[Edge[Token | None]]) -> list[Edge[Token | None]]:
    """Unbranched runs made single edges where they can be: a word's phones, repeated pauses, epsilons."""
    degrees = Counter(state for edge in edges for state in edge[:2])
    joined: list[Edge[Token | None]] = []
    entering: dict[int, int] = {}
    for edge in edges:
        index, token = len(joined), edge.label
        if edge.source and degrees[edge.source] == 2:
            source, _, before, weight = joined[entering[edge.source]]
            if isinstance(before, Word) and before.continues and isinstance(token, Word):
                token = replace(
                    token, text=f"{before.text} {token.text}", phones=before.phones + token.phones
                )
                before = None
            if before is None or token is None or (isinstance(before, Pause) and isinstance(token, Pause)):
                index = entering[edge.source]
                edge = Edge(source, edge.target, token or before, weight + edge.weight)
        joined[index : index + 1] = [edge]
        entering[edge.target] = index
    return joined
