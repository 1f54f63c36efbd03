"""A dictionary as a transducer from code points to its symbols. A path weighs its rank among its word's.

Aligning letters with phones first lets minimisation share the endings of words as well as their beginnings.
"""

import lzma
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import pywrapfst

from wfst_tts.text.authoring.g2p.alignment import Entry, align


def phone_symbols(phones: Iterable[str]) -> pywrapfst.SymbolTable:
    symbols = pywrapfst.SymbolTable("phones")
    for symbol in ("<eps>", *sorted(set(phones))):
        symbols.add_symbol(symbol)
    return symbols


def compile_lexicon(entries: Sequence[Entry]) -> pywrapfst.Fst:
    symbols = phone_symbols(phone for _, said in entries for phone in said)
    trie = pywrapfst.VectorFst()
    trie.set_start(trie.add_state())
    children: dict[tuple[int, int, int], int] = {}
    ranks: Counter[str] = Counter()
    for (word, said), graphones in zip(entries, align(entries), strict=True):
        state = trie.start()
        for letter, phones in graphones or [*((letter, ()) for letter in word[:-1]), (word[-1], said)]:
            for index, phone in enumerate(phones or ["<eps>"]):
                step = state, 0 if index else ord(letter), symbols.find(phone)
                if step not in children:
                    children[step] = trie.add_state()
                    trie.add_arc(state, pywrapfst.Arc(*step[1:], 0, children[step]))
                state = children[step]
        trie.set_final(state, ranks[word])
        ranks[word] += 1
    encoder = pywrapfst.EncodeMapper(encode_labels=True, encode_weights=True)
    lexicon = trie.encode(encoder).minimize().decode(encoder).arcsort().topsort()
    return lexicon.set_output_symbols(symbols)


def write_compressed(fst: pywrapfst.Fst, path: Path) -> None:
    """As a "const" FST, which loads without parsing. The filter settings suit its 4-byte fields."""
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 6, "lc": 0, "lp": 4, "pb": 4}]
    path.write_bytes(lzma.compress(pywrapfst.convert(fst, "const").write_to_string(), filters=filters))
