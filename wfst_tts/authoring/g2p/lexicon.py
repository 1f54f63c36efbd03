"""A dictionary as a transducer from code points to its symbols. A path weighs its rank among its word's.

Aligning letters with phones first lets minimisation share the endings of words as well as their beginnings.
"""

import lzma
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import pywrapfst

from wfst_tts.authoring.g2p.alignment import Entry, align
from wfst_tts.text.pronunciation.graphones import COMPACT, Graphone
from wfst_tts.text.pronunciation.phone_table import Phones

DELAY = 3  # letters that write nothing, so that a look-up does not try every way in which they might sound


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
        for letter, phones in zip(word, _delayed(graphones, word, said), strict=True):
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


def _delayed(graphones: Sequence[Graphone] | None, word: str, said: Phones) -> list[Phones]:
    """The symbols to write at each letter. The last letter writes all that are left."""
    spelt = [phones for _, phones in graphones or [("", ())] * len(word)]
    early = [*[()] * DELAY, sum(spelt[: DELAY + 1], ()), *spelt[DELAY + 1 :]][: len(word) - 1]
    return [*early, said[sum(map(len, early)) :]]


def write_compressed(fst: pywrapfst.Fst, path: Path) -> None:
    """In a layout that loads without parsing: "const", or the compact one if it has that already.

    The filter settings suit their 4-byte fields, which come in fours and in threes.
    """
    stored, period = (fst, 2) if fst.fst_type() == COMPACT else (pywrapfst.convert(fst, "const"), 4)
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 6, "lc": 4 - period, "lp": period, "pb": period}]
    path.write_bytes(lzma.compress(stored.write_to_string(), filters=filters))
